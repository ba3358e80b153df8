# The parameters of tracker_node, at their defaults. `make docs` writes this file, so edit a copy:
#   ros2 launch ir_tracking tracker.launch.py params_file:=my_tracker.yaml
/**:
  ros__parameters:
    # Seed of the random numbers. Runs with the same seed agree. Takes a whole number from 0 to 4294967295.
    seed: 0
    # The tracker to run. Takes text.
    tracker: "ps_l1"
    # x, y, width, height of a target in the first frame; four more for each further target. Takes a list of
    # numbers.
    # initial_box: [100, 80, 20, 40]
    # Reliability of the image subscription; `auto` follows the publisher. Takes one of auto, reliable,
    # best_effort.
    qos: "auto"
    # Frames that may wait for the tracker; past that the oldest is dropped. Takes a whole number from 1 to 1000.
    queue_size: 5

    # Each tracker's settings, at their defaults. One that you uncomment overrides the preset too.

    # ps_l1:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 400
    #   # Standard deviation of a particle's step. Takes a number from 0 to 1000.
    #   position_noise: 4.0
    #   # Whether that step is in pixels of the image or of the patch. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of the log of the scale. Takes a number from 0 to 1.
    #   scale_noise: 0.005
    #   # The same for the width and the height, each alone. Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of the two skews. Takes a number from 0 to 1.
    #   skew_noise: 0.0
    #   # Side of the square to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_size: 16
    #   # Background in a patch, as a share of the box's size. Takes a number from 0 to 3.
    #   margin: 0.6
    #   # A patch's edge counts exp(-taper) times its centre. Takes a number from 0 to 10.
    #   taper: 3.0
    #   # Average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Below this the target counts as unseen. Takes a number from 0 to 1.
    #   min_confidence: 0.5
    #   # Seconds unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Number of templates. Takes a whole number from 2 to 100.
    #   templates: 10
    #   # Weight of the L1 penalty on candidate coefficients (lambda, eq. 4). Takes a number above 0 and at most 1.99.
    #   sparsity: 1.0
    #   # How fast a template's vote falls with its error (tau, eq. 5). Takes a number from 0 to 500.
    #   sharpness: 5.0
    #   # Degrees from the result at which a template is old. Takes a number from 0 to 180.
    #   update_angle: 40.0
    #   # Replace a template when `any` is old, or only when `all` are. Takes one of any, all.
    #   update_when: "all"
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true

# The parameters of tracker_node, at their defaults. `make docs` writes this file, so edit a copy:
#   ros2 launch ir_tracking tracker.launch.py params_file:=my_tracker.yaml
/**:
  ros__parameters:
    # Seed of the random numbers. Runs with the same seed agree. Takes a whole number from 0 to 4294967295.
    seed: 0
    # The tracker to run. Takes text.
    tracker: "thermal"
    # x, y, width, height of a target in the first frame; four more for each further target. Takes a list of
    # numbers.
    # initial_box: [100, 80, 20, 40]
    # Reliability of the image subscription; `auto` follows the publisher. Takes one of auto, reliable,
    # best_effort.
    qos: "auto"
    # `compressed` reads `image/compressed`. Takes one of raw, compressed.
    transport: "raw"
    # Frames that may wait for the tracker; past that the oldest is dropped. Takes a whole number from 1 to 1000.
    queue_size: 15
    # Seconds that the node may stay behind the camera before it skips to the newest frame. Takes a number at
    # least 0.
    catch_up_time: 0.25
    # Start tracks unasked: `auto` on what stands out or moves, `hot_spots` on small spots alone. Takes one of
    # none, hot_spots, auto.
    acquire: "none"
    # How targets look in the picture; `dark` for black-hot. Takes one of bright, dark, both.
    hot_spot_polarity: "bright"
    # How far a spot must stand out from the noise and clutter around it; half in a bare scene. Takes a number at
    # least 1.
    hot_spot_salience: 6.0
    # `hot_spots` starts no track while this many are seen. Takes a whole number from 1 to 64.
    max_hot_spots: 6
    # A detector's box with a lower score is passed over. Takes a number at least 0.
    min_detection_score: 0.3
    # The most tracks at once. Takes a whole number from 1 to 64.
    max_targets: 64
    # Seconds that a track stays `lost` before it ends; 0 for never. Takes a number at least 0.
    drop_after: 10.0
    # Rows at the top that are no picture. Takes a whole number from 0 to 8192.
    crop_top: 0
    # Rows at the bottom that are no picture, such as telemetry. Takes a whole number from 0 to 8192.
    crop_bottom: 0
    # Kelvin a count; 0 if the camera is not radiometric. Takes a number at least 0.
    temperature_scale: 0.0
    # Degrees Celsius at a count of zero. Takes a number.
    temperature_offset: -273.15
    # At 2, `auto` finds targets half as distinct, and more false ones. Takes a number from 0.1 to 10.
    sensitivity: 1.0
    # Pixels along the longer side of the smallest target to find. Takes a number at least 0.
    min_size: 0.0
    # The same for the largest; 0 for no limit. Takes a number at least 0.
    max_size: 0.0
    # Degrees Celsius that a target's peak must reach to be found. Takes a number.
    min_temperature: -273.15
    # Degrees Celsius that a target's peak must not pass to be found. Takes a number.
    max_temperature: 10000.0
    # x, y, width, height of a region where no detection starts a track; four more for each further one. Takes a
    # list of numbers.
    # ignore_regions: [100, 80, 20, 40]
    # The detector's classes to track, between commas; empty for all. Takes text.
    classes: ""
    # From a detector that keeps answering, a lower score may keep a track but starts none. Takes a number at
    # least 0.
    start_score: 0.5
    # Whether the images are undistorted already; `auto` goes by a word such as `rect` in their topic's name.
    # Takes one of auto, raw, rectified.
    image_geometry: "auto"
    # Read no frames until `~/enable` is called, or this is set to false. Takes true or false.
    paused: false
    # The quality of `~/annotated/compressed`. Takes a whole number from 1 to 100.
    jpeg_quality: 80

    # Each tracker's settings, at their defaults. One that you uncomment overrides the preset too.

    # thermal:
    #   # Below this the target counts as unseen. Takes a number above 0 and at most 1.
    #   min_confidence: 0.45
    #   # Seconds unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Seconds over which the target's old looks fade. Takes a number from 0.1 to 1000.
    #   memory: 2.0
    #   # Allow for the camera's motion and its jumps of gain. Takes true or false.
    #   follow_camera: true
    #   # While the target moves, discount the edges that stand still. Takes true or false.
    #   learn_background: true
    #   # Let the box's width and height change. Takes true or false.
    #   follow_size: true
    #   # Look ever wider for a target that is unseen. Takes true or false.
    #   search: true
    #   # Follow the look-alikes, and do not take one for the target. Takes true or false.
    #   avoid_rivals: true

    # tv_lrsmr:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 250
    #   # Standard deviation of a particle's step. Takes a number from 0 to 1000.
    #   position_noise: 4.0
    #   # Whether that step is in pixels of the image or of the patch. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of the log of the scale. Takes a number from 0 to 1.
    #   scale_noise: 0.003
    #   # The same for the width and the height, each alone. Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of the two skews. Takes a number from 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity that particles keep. Takes a number from 0 to 1.
    #   momentum: 0.8
    #   # Height to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background in a patch, as a share of the box's size. Takes a number from 0 to 3.
    #   margin: 0.6
    #   # A patch's edge counts exp(-taper) times its centre. Takes a number from 0 to 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise is that of 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Weigh a candidate's contrast and distance too, and count a result as seen only if it beats the scenery.
    #   # Takes true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # Below this the target counts as unseen. Takes a number from 0 to 1.
    #   min_confidence: 0.5
    #   # Seconds unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Give patches zero mean and unit norm. Otherwise intensities run from 0 to 1. Takes true or false.
    #   normalise: true
    #   # Number of templates. Takes a whole number from 2 to 100.
    #   templates: 10
    #   # Degrees from the result at which a template is old. Takes a number from 0 to 180.
    #   update_angle: 30.0
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true
    #   # Scale of the patches, which decides how much alpha and beta weigh. Takes a number above 0 and at most 1000.
    #   gain: 1.5
    #   # Weight of the nuclear norm (alpha), over the root of the patch's pixels. Takes a number above 0 and at most
    #   # 100.
    #   low_rank: 0.1
    #   # Weight of the occlusion's L1 norm (beta). Takes a number from 0 to 1000.
    #   sparsity: 0.03
    #   # Weight of its total variation (gamma). Takes a number from 0 to 1000.
    #   smoothness: 1.0
    #   # Solve only this many candidates, the best by least squares; 0 for all. Takes a whole number at least 0.
    #   shortlist: 8
    #   # The most turns between the target and the occlusion. Takes a whole number from 1 to 10000.
    #   rounds: 2
    #   # The most steps of Algorithm 1 in each turn. Takes a whole number from 1 to 10000.
    #   iterations: 5
    #   # Both stop sooner once no entry moves by more than this. Takes a number at least 0.
    #   tolerance: 0.0
    #   # Rank candidates by the `residual` (eq. 15) or the `objective` (eq. 14). Takes one of residual, objective.
    #   rank_by: "objective"
    #   # The likelihood's standard deviation (eq. 5). Takes a number at least 0.001.
    #   error_spread: 0.1
    #   # Mean size of the result's occlusion, in its deviations, that holds updates back (zeta). Takes a number at
    #   # least 0.
    #   occlusion_limit: 0.2

    # ps_l1:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 220
    #   # Standard deviation of a particle's step. Takes a number from 0 to 1000.
    #   position_noise: 3.5
    #   # Whether that step is in pixels of the image or of the patch. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of the log of the scale. Takes a number from 0 to 1.
    #   scale_noise: 0.003
    #   # The same for the width and the height, each alone. Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of the two skews. Takes a number from 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity that particles keep. Takes a number from 0 to 1.
    #   momentum: 0.8
    #   # Height to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background in a patch, as a share of the box's size. Takes a number from 0 to 3.
    #   margin: 0.6
    #   # A patch's edge counts exp(-taper) times its centre. Takes a number from 0 to 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise is that of 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Weigh a candidate's contrast and distance too, and count a result as seen only if it beats the scenery.
    #   # Takes true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # Below this the target counts as unseen. Takes a number from 0 to 1.
    #   min_confidence: 0.5
    #   # Seconds unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Number of templates. Takes a whole number from 2 to 100.
    #   templates: 10
    #   # Degrees from the result at which a template is old. Takes a number from 0 to 180.
    #   update_angle: 35.0
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true
    #   # Weight of the L1 penalty on candidate coefficients (lambda, eq. 4). Takes a number above 0 and at most 1.99.
    #   sparsity: 1.0
    #   # How fast a template's vote falls with its error (tau, eq. 5). Takes a number from 0 to 500.
    #   sharpness: 5.0
    #   # Replace a template when `any` is old, or only when `all` are. Takes one of any, all.
    #   update_when: "all"

    # weighted_patches:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 250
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
    #   # Share of the target's recent velocity that particles keep. Takes a number from 0 to 1.
    #   momentum: 0.8
    #   # Height to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 18
    #   # Width to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 16
    #   # Background in a patch, as a share of the box's size. Takes a number from 0 to 3.
    #   margin: 0.6
    #   # A patch's edge counts exp(-taper) times its centre. Takes a number from 0 to 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise is that of 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Weigh a candidate's contrast and distance too, and count a result as seen only if it beats the scenery.
    #   # Takes true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # Below this the target counts as unseen. Takes a number from 0 to 1.
    #   min_confidence: 0.5
    #   # Seconds unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Give patches zero mean and unit norm. Otherwise intensities run from 0 to 1. Takes true or false.
    #   normalise: true
    #   # Cells down the patch. Takes a whole number from 1 to 64.
    #   grid_rows: 6
    #   # Cells across the patch. Takes a whole number from 1 to 64.
    #   grid_columns: 4
    #   # Standard deviation of a cell's likelihood (sigma, eq. 14). Takes a number at least 0.0001.
    #   spread: 0.02
    #   # Take the `mean` of the cells' weighted likelihoods (eq. 15), or their `product`. Takes one of mean, product.
    #   combine: "product"
    #   # A sample that overlaps the result more is positive (eq. 6). Takes a number from 0 to 1.
    #   positive_overlap: 0.75
    #   # One that overlaps it less is negative. Takes a number from 0 to 1.
    #   negative_overlap: 0.4
    #   # One that overlaps it less than this is not used. Takes a number from 0 to 1.
    #   least_overlap: 0.1
    #   # Boxes drawn around the result, since the particles hold few negatives. Takes a whole number from 0 to 10000.
    #   extra_samples: 60
    #   # Divide by the `squared_scatter` of each class (eq. 10), or by its `variance`. Takes one of squared_scatter,
    #   # variance.
    #   criterion: "variance"
    #   # How far the cells' weights move to the new ones each frame. Takes a number from 0 to 1.
    #   weight_rate: 0.2
    #   # How far the template moves to a confident result each frame. Takes a number from 0 to 1.
    #   template_rate: 0.03

    # lp_ipft:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 160
    #   # Standard deviation of a particle's step. Takes a number from 0 to 1000.
    #   position_noise: 4.0
    #   # Whether that step is in pixels of the image or of the patch. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of the log of the scale. Takes a number from 0 to 1.
    #   scale_noise: 0.002
    #   # The same for the width and the height, each alone. Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of the two skews. Takes a number from 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity that particles keep. Takes a number from 0 to 1.
    #   momentum: 0.8
    #   # Height to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background in a patch, as a share of the box's size. Takes a number from 0 to 3.
    #   margin: 0.6
    #   # A patch's edge counts exp(-taper) times its centre. Takes a number from 0 to 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise is that of 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Weigh a candidate's contrast and distance too, and count a result as seen only if it beats the scenery.
    #   # Takes true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # Below this the target counts as unseen. Takes a number from 0 to 1.
    #   min_confidence: 0.5
    #   # Seconds unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Number of templates. Takes a whole number from 2 to 100.
    #   templates: 10
    #   # Degrees from the result at which a template is old. Takes a number from 0 to 180.
    #   update_angle: 40.0
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true
    #   # Weight of the penalty on template coefficients (lambda). Takes a number from 0 to 1.
    #   sparsity: 0.2
    #   # The same for the single-pixel templates. Takes a number from 0 to 1.
    #   trivial_sparsity: 0.001
    #   # Weight of their squared norm (mu); 0 while occluded. Takes a number from 0 to 1000.
    #   trivial_energy: 10.0
    #   # The most steps of the solver. Takes a whole number from 1 to 10000.
    #   iterations: 5
    #   # It stops sooner once no coefficient moves by more than this. Takes a number at least 0.
    #   tolerance: 0.0
    #   # Its inverse step size (L); 0 for the true Lipschitz constant. Takes a number at least 0.
    #   lipschitz: 0.0
    #   # Unexplained contrast, in the patch's deviations, that marks a pixel. Takes a number above 0.
    #   occlusion_level: 1.0
    #   # A marked region of this share of the patch is an occlusion. Takes a number above 0 and at most 1.
    #   occlusion_share: 0.25
    #   # Frames after an occlusion in which no template is replaced. Takes a whole number at least 0.
    #   occlusion_frames: 5
    #   # The exponent of the Lp penalty. Takes a number from 0 to 1.
    #   p: 0.5
    #   # Particles of the second stage (n2); `particles` is n1. Takes a whole number from 1 to 10000.
    #   fine_particles: 50
    #   # `position_noise` of the second stage. Takes a number from 0 to 1000.
    #   fine_position_noise: 1.0
    #   # `scale_noise` of the second stage. Takes a number from 0 to 1.
    #   fine_scale_noise: 0.002
    #   # `aspect_noise` of the second stage. Takes a number from 0 to 1.
    #   fine_aspect_noise: 0.002
    #   # `skew_noise` of the second stage. Takes a number from 0 to 1.
    #   fine_skew_noise: 0.0

    # amf_lp_ipft:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 140
    #   # Standard deviation of a particle's step. Takes a number from 0 to 1000.
    #   position_noise: 4.0
    #   # Whether that step is in pixels of the image or of the patch. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of the log of the scale. Takes a number from 0 to 1.
    #   scale_noise: 0.002
    #   # The same for the width and the height, each alone. Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of the two skews. Takes a number from 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity that particles keep. Takes a number from 0 to 1.
    #   momentum: 0.8
    #   # Height to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background in a patch, as a share of the box's size. Takes a number from 0 to 3.
    #   margin: 0.6
    #   # A patch's edge counts exp(-taper) times its centre. Takes a number from 0 to 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise is that of 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Weigh a candidate's contrast and distance too, and count a result as seen only if it beats the scenery.
    #   # Takes true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # Below this the target counts as unseen. Takes a number from 0 to 1.
    #   min_confidence: 0.5
    #   # Seconds unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Take the histogram about the patch's own mean and spread, not from 0 to 1. Takes true or false.
    #   normalise: true
    #   # Number of templates. Takes a whole number from 2 to 100.
    #   templates: 10
    #   # Degrees from the result at which a template is old. Takes a number from 0 to 180.
    #   update_angle: 55.0
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true
    #   # Weight of the penalty on template coefficients (lambda). Takes a number from 0 to 1.
    #   sparsity: 0.2
    #   # The same for the single-pixel templates. Takes a number from 0 to 1.
    #   trivial_sparsity: 0.001
    #   # Weight of their squared norm (mu); 0 while occluded. Takes a number from 0 to 1000.
    #   trivial_energy: 10.0
    #   # The most steps of the solver. Takes a whole number from 1 to 10000.
    #   iterations: 5
    #   # It stops sooner once no coefficient moves by more than this. Takes a number at least 0.
    #   tolerance: 0.0
    #   # Its inverse step size (L); 0 for the true Lipschitz constant. Takes a number at least 0.
    #   lipschitz: 0.0
    #   # Unexplained contrast, in the patch's deviations, that marks a pixel. Takes a number above 0.
    #   occlusion_level: 1.0
    #   # A marked region of this share of the patch is an occlusion. Takes a number above 0 and at most 1.
    #   occlusion_share: 0.25
    #   # Frames after an occlusion in which no template is replaced. Takes a whole number at least 0.
    #   occlusion_frames: 5
    #   # The exponent of the Lp penalty. Takes a number from 0 to 1.
    #   p: 0.5
    #   # Particles of the second stage (n2); `particles` is n1. Takes a whole number from 1 to 10000.
    #   fine_particles: 30
    #   # `position_noise` of the second stage. Takes a number from 0 to 1000.
    #   fine_position_noise: 1.0
    #   # `scale_noise` of the second stage. Takes a number from 0 to 1.
    #   fine_scale_noise: 0.002
    #   # `aspect_noise` of the second stage. Takes a number from 0 to 1.
    #   fine_aspect_noise: 0.002
    #   # `skew_noise` of the second stage. Takes a number from 0 to 1.
    #   fine_skew_noise: 0.0
    #   # Let single-pixel templates reduce a feature's error, as eq. 15 does. Takes true or false.
    #   count_trivial: false
    #   # How far apart two states are: the `angle` of eq. 14, or `distance` in steps of the motion noise. Takes one
    #   # of angle, distance.
    #   disagreement: "distance"
    #   # How fast a feature's weight falls with that (eq. 12). Takes a number from 0 to 1000.
    #   feature_sharpness: 0.1
    #   # Share of the particles that a feature ranks highly (beta, eq. 19). Takes a number above 0 and at most 1.
    #   top_share: 0.1

    # l1_apg:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 250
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
    #   # Share of the target's recent velocity that particles keep. Takes a number from 0 to 1.
    #   momentum: 0.8
    #   # Height to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background in a patch, as a share of the box's size. Takes a number from 0 to 3.
    #   margin: 0.6
    #   # A patch's edge counts exp(-taper) times its centre. Takes a number from 0 to 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise is that of 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Weigh a candidate's contrast and distance too, and count a result as seen only if it beats the scenery.
    #   # Takes true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # Below this the target counts as unseen. Takes a number from 0 to 1.
    #   min_confidence: 0.5
    #   # Seconds unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Number of templates. Takes a whole number from 2 to 100.
    #   templates: 10
    #   # Degrees from the result at which a template is old. Takes a number from 0 to 180.
    #   update_angle: 40.0
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true
    #   # Weight of the penalty on template coefficients (lambda). Takes a number from 0 to 1.
    #   sparsity: 0.2
    #   # The same for the single-pixel templates. Takes a number from 0 to 1.
    #   trivial_sparsity: 0.001
    #   # Weight of their squared norm (mu); 0 while occluded. Takes a number from 0 to 1000.
    #   trivial_energy: 10.0
    #   # The most steps of the solver. Takes a whole number from 1 to 10000.
    #   iterations: 5
    #   # It stops sooner once no coefficient moves by more than this. Takes a number at least 0.
    #   tolerance: 0.0
    #   # Its inverse step size (L); 0 for the true Lipschitz constant. Takes a number at least 0.
    #   lipschitz: 0.0
    #   # Unexplained contrast, in the patch's deviations, that marks a pixel. Takes a number above 0.
    #   occlusion_level: 1.0
    #   # A marked region of this share of the patch is an occlusion. Takes a number above 0 and at most 1.
    #   occlusion_share: 0.25
    #   # Frames after an occlusion in which no template is replaced. Takes a whole number at least 0.
    #   occlusion_frames: 5
    #   # The likelihood is exp(-sharpness x error) (alpha). Takes a number above 0 and at most 10000.
    #   sharpness: 50.0

    # ivt:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 250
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
    #   # Share of the target's recent velocity that particles keep. Takes a number from 0 to 1.
    #   momentum: 0.8
    #   # Height to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width to which a candidate is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background in a patch, as a share of the box's size. Takes a number from 0 to 3.
    #   margin: 0.6
    #   # A patch's edge counts exp(-taper) times its centre. Takes a number from 0 to 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise is that of 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Weigh a candidate's contrast and distance too, and count a result as seen only if it beats the scenery.
    #   # Takes true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # Below this the target counts as unseen. Takes a number from 0 to 1.
    #   min_confidence: 0.5
    #   # Seconds unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Give patches zero mean and unit norm. Otherwise intensities run from 0 to 1. Takes true or false.
    #   normalise: true
    #   # The most vectors in the subspace. Takes a whole number from 0 to 256.
    #   basis_size: 16
    #   # Results gathered before each update of the subspace. Takes a whole number from 1 to 256.
    #   batch_size: 5
    #   # Weight that the old subspace keeps at each update. Takes a number above 0 and at most 1.
    #   forgetting: 0.95
    #   # The likelihood is exp(-sharpness x error). Takes a number above 0 and at most 10000.
    #   sharpness: 50.0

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
    # Any but `raw` reads that topic under `image`, such as `image/compressed` or `image/ffmpeg`. Takes one of
    # raw, compressed, ffmpeg, foxglove.
    transport: "raw"
    # Frames that may wait for the tracker; past that the oldest is dropped. Takes a whole number from 1 to 1000.
    queue_size: 15
    # Seconds that the node may stay behind the camera before it skips to the newest frame. Takes a number at
    # least 0.
    catch_up_time: 0.25
    # Start tracks unasked: `auto` on people, animals, vehicles and whatever else stands out or moves, `network`
    # on the first three alone, `hot_spots` on small spots alone, `onnx` by your own `model`, or by a detector
    # from another package. Takes one of none, hot_spots, auto, network, onnx.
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
    # The path of the YOLO export that `acquire: onnx` runs. Takes text.
    model: ""
    # The names of all the model's classes, in order: between commas, or in a .yaml or .txt file; empty for the
    # names in the model. Takes text.
    model_classes: ""
    # Pixels along the longer side at which a model with dynamic axes runs; 0 for the size of its export, or 640.
    # Takes a whole number from 0 to 4096.
    model_size: 0
    # Of two boxes of one class with a higher IoU, `onnx` keeps only the better. Takes a number from 0 to 1.
    nms_iou: 0.45
    # False leaves `auto` and clicks to contrast and motion, with no second opinion: it costs less, and gives no
    # labels. Takes true or false.
    use_network: true
    # Seconds between two searches by the built-in network or by `model`. A frame waits for a search that takes
    # over 0.6 of this, so raise it on a slow computer. Takes a number from 0 to 1.
    network_period: 0.25
    # The path of a fine-tuned copy of the built-in network; empty for our own. Takes text.
    network_weights: ""
    # Let the built-in network label and correct the tracks that you start, if it knows their objects. Takes true
    # or false.
    second_opinion: true
    # Seconds between two searches by `auto` for contrast and motion; at least 0.19 while nothing is in sight.
    # Takes a number from 0 to 1.
    auto_period: 0.09
    # Whether the images are undistorted already; `auto` goes by a word such as `rect` in their topic's name.
    # Takes one of auto, raw, rectified.
    image_geometry: "auto"
    # Read no frames until `~/enable` is called, or this is set to false. Takes true or false.
    paused: false
    # The quality of `~/annotated/compressed`. Takes a whole number from 1 to 100.
    jpeg_quality: 80

    # Each tracker's settings, at their defaults. One that you uncomment overrides the preset too.

    # thermal:
    #   # The status is `tracking` only from this confidence up. Takes a number above 0 and at most 1.
    #   min_confidence: 0.45
    #   # Seconds unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Seconds over which the target's old appearance fades. Takes a number from 0.1 to 1000.
    #   memory: 2.0
    #   # Allow for the camera's motion and its jumps of gain. Takes true or false.
    #   follow_camera: true
    #   # While the target moves, give less weight to the edges that stand still. Takes true or false.
    #   learn_background: true
    #   # Let the box's width and height change. Takes true or false.
    #   follow_size: true
    #   # Search an ever wider area for a target that is unseen. Takes true or false.
    #   search: true
    #   # Follow the distractors, and do not take one for the target. Takes true or false.
    #   avoid_rivals: true

    # tv_lrsmr:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 120
    #   # Standard deviation of a particle's random step in x and y, in pixels, from one frame to the next. Takes a
    #   # number from 0 to 1000.
    #   position_noise: 3.5
    #   # Whether `position_noise` is in pixels of the `image` or of the resampled `patch`. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of a particle's step in size; 0.01 is 1% a frame. Takes a number from 0 to 1.
    #   scale_noise: 0.003
    #   # Standard deviation of a further step that the width and the height each take alone; 0.01 is 1% a frame.
    #   # Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of a particle's step in its two skews, which together can rotate it. Takes a number from
    #   # 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity by which the particles move before their random step. Takes a number
    #   # from 0 to 1.
    #   momentum: 0.8
    #   # Height in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background to include in a patch; 0.6 covers 1.6 times the box's width and height. Takes a number from 0 to
    #   # 3.
    #   margin: 0.6
    #   # How much less a patch's edge counts than its centre: by a factor of exp(-taper). Takes a number from 0 to
    #   # 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Largest share of the still background that is subtracted from each patch. Try 0.8 for a faint target. Takes
    #   # a number from 0 to 0.95.
    #   subtract_background: 0.0
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise settings then apply to 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Penalise unlikely contrast and distance, and count a result as seen only if it beats the background. Takes
    #   # true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # The target counts as unseen when the confidence is below this. Takes a number from 0 to 1.
    #   min_confidence: 0.4
    #   # Seconds for which the target may be unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Give patches zero mean and unit norm. Otherwise intensities run from 0 to 1. Takes true or false.
    #   normalise: true
    #   # Number of templates, which are the patches of the target that the model keeps. Takes a whole number from 2
    #   # to 100.
    #   templates: 4
    #   # Angle in degrees between the result's patch and the templates, beyond which a template is replaced. Takes a
    #   # number from 0 to 180.
    #   update_angle: 60.0
    #   # Share of the way by which the templates move to the result in each frame. Takes a number from 0 to 1.
    #   template_rate: 0.03
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true
    #   # Factor on the patches' values. A larger one weakens `low_rank` and `sparsity` in proportion. Takes a number
    #   # above 0 and at most 1000.
    #   gain: 1.5
    #   # Weight of the target's nuclear norm (alpha), divided by the square root of the patch's pixel count. Takes a
    #   # number above 0 and at most 100.
    #   low_rank: 0.1
    #   # Weight of the occlusion's L1 norm (beta). Takes a number from 0 to 1000.
    #   sparsity: 0.03
    #   # Weight of the occlusion's total variation (gamma). Takes a number from 0 to 1000.
    #   smoothness: 1.0
    #   # Solve only this many candidates, the best by least squares; 0 for all. Takes a whole number at least 0.
    #   shortlist: 6
    #   # Largest number of rounds, each of which solves for the target and then for the occlusion. Takes a whole
    #   # number from 1 to 10000.
    #   rounds: 2
    #   # Largest number of steps of Algorithm 1 in each round. Takes a whole number from 1 to 10000.
    #   iterations: 5
    #   # The rounds and the steps stop early once no entry changes by more than this. Takes a number at least 0.
    #   tolerance: 0.0
    #   # Rank candidates by the `residual` (eq. 15) or the `objective` (eq. 14). Takes one of residual, objective.
    #   rank_by: "objective"
    #   # The likelihood's standard deviation (eq. 5). Takes a number at least 0.001.
    #   error_spread: 0.1
    #   # The target counts as occluded when the mean of S exceeds this many standard deviations of the patch (zeta).
    #   # Takes a number at least 0.
    #   occlusion_limit: 0.2

    # ps_l1:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 120
    #   # Standard deviation of a particle's random step in x and y, in pixels, from one frame to the next. Takes a
    #   # number from 0 to 1000.
    #   position_noise: 3.5
    #   # Whether `position_noise` is in pixels of the `image` or of the resampled `patch`. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of a particle's step in size; 0.01 is 1% a frame. Takes a number from 0 to 1.
    #   scale_noise: 0.003
    #   # Standard deviation of a further step that the width and the height each take alone; 0.01 is 1% a frame.
    #   # Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of a particle's step in its two skews, which together can rotate it. Takes a number from
    #   # 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity by which the particles move before their random step. Takes a number
    #   # from 0 to 1.
    #   momentum: 0.8
    #   # Height in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background to include in a patch; 0.6 covers 1.6 times the box's width and height. Takes a number from 0 to
    #   # 3.
    #   margin: 0.6
    #   # How much less a patch's edge counts than its centre: by a factor of exp(-taper). Takes a number from 0 to
    #   # 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Largest share of the still background that is subtracted from each patch. Try 0.8 for a faint target. Takes
    #   # a number from 0 to 0.95.
    #   subtract_background: 0.0
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise settings then apply to 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Penalise unlikely contrast and distance, and count a result as seen only if it beats the background. Takes
    #   # true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # The target counts as unseen when the confidence is below this. Takes a number from 0 to 1.
    #   min_confidence: 0.4
    #   # Seconds for which the target may be unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Number of templates, which are the patches of the target that the model keeps. Takes a whole number from 2
    #   # to 100.
    #   templates: 4
    #   # Angle in degrees between the result's patch and the templates, beyond which a template is replaced. Takes a
    #   # number from 0 to 180.
    #   update_angle: 60.0
    #   # Share of the way by which the templates move to the result in each frame. Takes a number from 0 to 1.
    #   template_rate: 0.03
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true
    #   # Weight of the L1 penalty on candidate coefficients (lambda, eq. 4). Takes a number above 0 and at most 1.99.
    #   sparsity: 0.8
    #   # How fast a template's vote falls with its error (tau, eq. 5). Takes a number from 0 to 500.
    #   sharpness: 5.0
    #   # Replace a template when `any` of them is beyond `update_angle`, or only when `all` are. Takes one of any,
    #   # all.
    #   update_when: "all"

    # weighted_patches:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 120
    #   # Standard deviation of a particle's random step in x and y, in pixels, from one frame to the next. Takes a
    #   # number from 0 to 1000.
    #   position_noise: 3.5
    #   # Whether `position_noise` is in pixels of the `image` or of the resampled `patch`. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of a particle's step in size; 0.01 is 1% a frame. Takes a number from 0 to 1.
    #   scale_noise: 0.005
    #   # Standard deviation of a further step that the width and the height each take alone; 0.01 is 1% a frame.
    #   # Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of a particle's step in its two skews, which together can rotate it. Takes a number from
    #   # 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity by which the particles move before their random step. Takes a number
    #   # from 0 to 1.
    #   momentum: 0.8
    #   # Height in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background to include in a patch; 0.6 covers 1.6 times the box's width and height. Takes a number from 0 to
    #   # 3.
    #   margin: 0.6
    #   # How much less a patch's edge counts than its centre: by a factor of exp(-taper). Takes a number from 0 to
    #   # 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Largest share of the still background that is subtracted from each patch. Try 0.8 for a faint target. Takes
    #   # a number from 0 to 0.95.
    #   subtract_background: 0.0
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise settings then apply to 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Penalise unlikely contrast and distance, and count a result as seen only if it beats the background. Takes
    #   # true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # The target counts as unseen when the confidence is below this. Takes a number from 0 to 1.
    #   min_confidence: 0.4
    #   # Seconds for which the target may be unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Give patches zero mean and unit norm. Otherwise intensities run from 0 to 1. Takes true or false.
    #   normalise: true
    #   # Number of rows of cells into which the patch is cut. Takes a whole number from 1 to 64.
    #   grid_rows: 6
    #   # Number of columns of cells into which the patch is cut. Takes a whole number from 1 to 64.
    #   grid_columns: 4
    #   # Standard deviation of a cell's likelihood (sigma, eq. 14). Takes a number at least 0.0001.
    #   spread: 0.02
    #   # Take the `mean` of the cells' weighted likelihoods (eq. 15), or their `product`. Takes one of mean, product.
    #   combine: "product"
    #   # A sample box whose IoU with the result is above this is an example of the target (eq. 6). Takes a number
    #   # from 0 to 1.
    #   positive_overlap: 0.75
    #   # A sample box whose IoU with the result is below this is an example of the background. Takes a number from 0
    #   # to 1.
    #   negative_overlap: 0.4
    #   # A sample box whose IoU with the result is below this is not used. Takes a number from 0 to 1.
    #   least_overlap: 0.1
    #   # Number of further sample boxes around the result, as few particles lie on the background. Takes a whole
    #   # number from 0 to 10000.
    #   extra_samples: 60
    #   # Divide a cell's distance between the two classes by their `squared_scatter` (eq. 10) or `variance`. Takes
    #   # one of squared_scatter, variance.
    #   criterion: "variance"
    #   # Share of the way by which the cells' weights move to their new values in each frame. Takes a number from 0
    #   # to 1.
    #   weight_rate: 0.03
    #   # Share of the way by which the template moves to the result in each frame. Takes a number from 0 to 1.
    #   template_rate: 0.03

    # lp_ipft:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 80
    #   # Standard deviation of a particle's random step in x and y, in pixels, from one frame to the next. Takes a
    #   # number from 0 to 1000.
    #   position_noise: 3.5
    #   # Whether `position_noise` is in pixels of the `image` or of the resampled `patch`. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of a particle's step in size; 0.01 is 1% a frame. Takes a number from 0 to 1.
    #   scale_noise: 0.002
    #   # Standard deviation of a further step that the width and the height each take alone; 0.01 is 1% a frame.
    #   # Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of a particle's step in its two skews, which together can rotate it. Takes a number from
    #   # 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity by which the particles move before their random step. Takes a number
    #   # from 0 to 1.
    #   momentum: 0.8
    #   # Height in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background to include in a patch; 0.6 covers 1.6 times the box's width and height. Takes a number from 0 to
    #   # 3.
    #   margin: 0.6
    #   # How much less a patch's edge counts than its centre: by a factor of exp(-taper). Takes a number from 0 to
    #   # 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Largest share of the still background that is subtracted from each patch. Try 0.8 for a faint target. Takes
    #   # a number from 0 to 0.95.
    #   subtract_background: 0.0
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise settings then apply to 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Penalise unlikely contrast and distance, and count a result as seen only if it beats the background. Takes
    #   # true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # The target counts as unseen when the confidence is below this. Takes a number from 0 to 1.
    #   min_confidence: 0.4
    #   # Seconds for which the target may be unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Number of templates, which are the patches of the target that the model keeps. Takes a whole number from 2
    #   # to 100.
    #   templates: 5
    #   # Angle in degrees between the result's patch and the templates, beyond which a template is replaced. Takes a
    #   # number from 0 to 180.
    #   update_angle: 60.0
    #   # Share of the way by which the templates move to the result in each frame. Takes a number from 0 to 1.
    #   template_rate: 0.03
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true
    #   # Weight of the L1 penalty on the templates' coefficients (lambda). Takes a number from 0 to 1.
    #   sparsity: 0.2
    #   # Weight of the penalty on the coefficients of the single-pixel templates, which explain occlusion. Takes a
    #   # number from 0 to 1.
    #   trivial_sparsity: 0.001
    #   # Weight of the single-pixel coefficients' squared norm (mu). It is dropped during an occlusion. Takes a
    #   # number from 0 to 1000.
    #   trivial_energy: 10.0
    #   # Largest number of steps that the solver takes. Takes a whole number from 1 to 10000.
    #   iterations: 5
    #   # The solver stops early once no coefficient changes by more than this. Takes a number at least 0.
    #   tolerance: 0.0
    #   # Inverse of the solver's step size (L). With 0, the true Lipschitz constant is used. Takes a number at least
    #   # 0.
    #   lipschitz: 0.0
    #   # A pixel counts as covered when its error exceeds this many standard deviations of the patch. Takes a number
    #   # above 0.
    #   occlusion_level: 1.0
    #   # The target counts as occluded when connected covered pixels make up this share of the patch. Takes a number
    #   # above 0 and at most 1.
    #   occlusion_share: 0.25
    #   # Frames after an occlusion in which no template is replaced. Takes a whole number at least 0.
    #   occlusion_frames: 5
    #   # Exponent of the Lp penalty on the single-pixel coefficients; 1 gives the L1 penalty. Takes a number from 0
    #   # to 1.
    #   p: 0.5
    #   # Number of particles in the second, finer stage (n2). The first stage has `particles` (n1). Takes a whole
    #   # number from 1 to 10000.
    #   fine_particles: 24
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
    #   particles: 120
    #   # Standard deviation of a particle's random step in x and y, in pixels, from one frame to the next. Takes a
    #   # number from 0 to 1000.
    #   position_noise: 3.5
    #   # Whether `position_noise` is in pixels of the `image` or of the resampled `patch`. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of a particle's step in size; 0.01 is 1% a frame. Takes a number from 0 to 1.
    #   scale_noise: 0.002
    #   # Standard deviation of a further step that the width and the height each take alone; 0.01 is 1% a frame.
    #   # Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of a particle's step in its two skews, which together can rotate it. Takes a number from
    #   # 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity by which the particles move before their random step. Takes a number
    #   # from 0 to 1.
    #   momentum: 0.8
    #   # Height in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background to include in a patch; 0.6 covers 1.6 times the box's width and height. Takes a number from 0 to
    #   # 3.
    #   margin: 0.6
    #   # How much less a patch's edge counts than its centre: by a factor of exp(-taper). Takes a number from 0 to
    #   # 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Largest share of the still background that is subtracted from each patch. Try 0.8 for a faint target. Takes
    #   # a number from 0 to 0.95.
    #   subtract_background: 0.0
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise settings then apply to 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Penalise unlikely contrast and distance, and count a result as seen only if it beats the background. Takes
    #   # true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # The target counts as unseen when the confidence is below this. Takes a number from 0 to 1.
    #   min_confidence: 0.4
    #   # Seconds for which the target may be unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Take the grey-level histogram of the normalised patch, and not of its plain intensities. Takes true or
    #   # false.
    #   normalise: true
    #   # Number of templates, which are the patches of the target that the model keeps. Takes a whole number from 2
    #   # to 100.
    #   templates: 5
    #   # Angle in degrees between the result's patch and the templates, beyond which a template is replaced. Takes a
    #   # number from 0 to 180.
    #   update_angle: 60.0
    #   # Share of the way by which the templates move to the result in each frame. Takes a number from 0 to 1.
    #   template_rate: 0.03
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true
    #   # Weight of the L1 penalty on the templates' coefficients (lambda). Takes a number from 0 to 1.
    #   sparsity: 0.2
    #   # Weight of the penalty on the coefficients of the single-pixel templates, which explain occlusion. Takes a
    #   # number from 0 to 1.
    #   trivial_sparsity: 0.001
    #   # Weight of the single-pixel coefficients' squared norm (mu). It is dropped during an occlusion. Takes a
    #   # number from 0 to 1000.
    #   trivial_energy: 10.0
    #   # Largest number of steps that the solver takes. Takes a whole number from 1 to 10000.
    #   iterations: 5
    #   # The solver stops early once no coefficient changes by more than this. Takes a number at least 0.
    #   tolerance: 0.0
    #   # Inverse of the solver's step size (L). With 0, the true Lipschitz constant is used. Takes a number at least
    #   # 0.
    #   lipschitz: 0.0
    #   # A pixel counts as covered when its error exceeds this many standard deviations of the patch. Takes a number
    #   # above 0.
    #   occlusion_level: 1.0
    #   # The target counts as occluded when connected covered pixels make up this share of the patch. Takes a number
    #   # above 0 and at most 1.
    #   occlusion_share: 0.25
    #   # Frames after an occlusion in which no template is replaced. Takes a whole number at least 0.
    #   occlusion_frames: 5
    #   # Exponent of the Lp penalty on the single-pixel coefficients; 1 gives the L1 penalty. Takes a number from 0
    #   # to 1.
    #   p: 0.5
    #   # Number of particles in the second, finer stage (n2). The first stage has `particles` (n1). Takes a whole
    #   # number from 1 to 10000.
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
    #   # How to compare a feature's best particle with the joint best: by `angle` (eq. 14) or by `distance`. Takes
    #   # one of angle, distance.
    #   disagreement: "distance"
    #   # How fast a feature's weight falls as its best particle departs from the joint best (alpha, eq. 12). Takes a
    #   # number from 0 to 1000.
    #   feature_sharpness: 0.02
    #   # Choose the result by the two heaviest features (`best_two`), or by the `weighted` errors of all four. Takes
    #   # one of best_two, weighted.
    #   choose_by: "weighted"
    #   # A feature supports another's best particle if it ranks it in this top share (beta, eq. 19). Takes a number
    #   # above 0 and at most 1.
    #   top_share: 0.1

    # l1_apg:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 120
    #   # Standard deviation of a particle's random step in x and y, in pixels, from one frame to the next. Takes a
    #   # number from 0 to 1000.
    #   position_noise: 3.5
    #   # Whether `position_noise` is in pixels of the `image` or of the resampled `patch`. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of a particle's step in size; 0.01 is 1% a frame. Takes a number from 0 to 1.
    #   scale_noise: 0.005
    #   # Standard deviation of a further step that the width and the height each take alone; 0.01 is 1% a frame.
    #   # Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of a particle's step in its two skews, which together can rotate it. Takes a number from
    #   # 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity by which the particles move before their random step. Takes a number
    #   # from 0 to 1.
    #   momentum: 0.8
    #   # Height in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background to include in a patch; 0.6 covers 1.6 times the box's width and height. Takes a number from 0 to
    #   # 3.
    #   margin: 0.6
    #   # How much less a patch's edge counts than its centre: by a factor of exp(-taper). Takes a number from 0 to
    #   # 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Largest share of the still background that is subtracted from each patch. Try 0.8 for a faint target. Takes
    #   # a number from 0 to 0.95.
    #   subtract_background: 0.0
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise settings then apply to 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Penalise unlikely contrast and distance, and count a result as seen only if it beats the background. Takes
    #   # true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # The target counts as unseen when the confidence is below this. Takes a number from 0 to 1.
    #   min_confidence: 0.4
    #   # Seconds for which the target may be unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Number of templates, which are the patches of the target that the model keeps. Takes a whole number from 2
    #   # to 100.
    #   templates: 5
    #   # Angle in degrees between the result's patch and the templates, beyond which a template is replaced. Takes a
    #   # number from 0 to 180.
    #   update_angle: 60.0
    #   # Share of the way by which the templates move to the result in each frame. Takes a number from 0 to 1.
    #   template_rate: 0.03
    #   # Never replace the template cut from the first box. Takes true or false.
    #   keep_first: true
    #   # Weight of the L1 penalty on the templates' coefficients (lambda). Takes a number from 0 to 1.
    #   sparsity: 0.2
    #   # Weight of the penalty on the coefficients of the single-pixel templates, which explain occlusion. Takes a
    #   # number from 0 to 1.
    #   trivial_sparsity: 0.001
    #   # Weight of the single-pixel coefficients' squared norm (mu). It is dropped during an occlusion. Takes a
    #   # number from 0 to 1000.
    #   trivial_energy: 10.0
    #   # Largest number of steps that the solver takes. Takes a whole number from 1 to 10000.
    #   iterations: 5
    #   # The solver stops early once no coefficient changes by more than this. Takes a number at least 0.
    #   tolerance: 0.0
    #   # Inverse of the solver's step size (L). With 0, the true Lipschitz constant is used. Takes a number at least
    #   # 0.
    #   lipschitz: 0.0
    #   # A pixel counts as covered when its error exceeds this many standard deviations of the patch. Takes a number
    #   # above 0.
    #   occlusion_level: 1.0
    #   # The target counts as occluded when connected covered pixels make up this share of the patch. Takes a number
    #   # above 0 and at most 1.
    #   occlusion_share: 0.25
    #   # Frames after an occlusion in which no template is replaced. Takes a whole number at least 0.
    #   occlusion_frames: 5
    #   # The likelihood is exp(-sharpness x error) (alpha). Takes a number above 0 and at most 10000.
    #   sharpness: 50.0

    # ivt:
    #   # `paper` starts from the algorithm and values as printed. Takes one of default, paper.
    #   preset: "default"
    #   # Number of candidate boxes tried in each frame. Takes a whole number from 1 to 10000.
    #   particles: 120
    #   # Standard deviation of a particle's random step in x and y, in pixels, from one frame to the next. Takes a
    #   # number from 0 to 1000.
    #   position_noise: 3.5
    #   # Whether `position_noise` is in pixels of the `image` or of the resampled `patch`. Takes one of image, patch.
    #   position_unit: "image"
    #   # Standard deviation of a particle's step in size; 0.01 is 1% a frame. Takes a number from 0 to 1.
    #   scale_noise: 0.005
    #   # Standard deviation of a further step that the width and the height each take alone; 0.01 is 1% a frame.
    #   # Takes a number from 0 to 1.
    #   aspect_noise: 0.002
    #   # Standard deviation of a particle's step in its two skews, which together can rotate it. Takes a number from
    #   # 0 to 1.
    #   skew_noise: 0.0
    #   # Share of the target's recent velocity by which the particles move before their random step. Takes a number
    #   # from 0 to 1.
    #   momentum: 0.8
    #   # Height in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_rows: 12
    #   # Width in pixels of the patch to which each candidate box is resampled. Takes a whole number from 4 to 64.
    #   patch_columns: 12
    #   # Background to include in a patch; 0.6 covers 1.6 times the box's width and height. Takes a number from 0 to
    #   # 3.
    #   margin: 0.6
    #   # How much less a patch's edge counts than its centre: by a factor of exp(-taper). Takes a number from 0 to
    #   # 10.
    #   taper: 3.0
    #   # Remove stuck pixels, and average the pixels under each sample of a patch. Takes true or false.
    #   smooth: true
    #   # Largest share of the still background that is subtracted from each patch. Try 0.8 for a faint target. Takes
    #   # a number from 0 to 0.95.
    #   subtract_background: 0.0
    #   # Allow for the camera's motion and gain, and pass over frozen pictures. Takes true or false.
    #   follow_camera: true
    #   # Scale the motion by the time between frames. The noise settings then apply to 1/30 s. Takes true or false.
    #   use_stamps: true
    #   # Penalise unlikely contrast and distance, and count a result as seen only if it beats the background. Takes
    #   # true or false.
    #   check_scenery: true
    #   # While the target is unseen, keep the box on its path and spread the particles. Takes true or false.
    #   search: true
    #   # Learn from a result even when the target counts as unseen. Takes true or false.
    #   learn_unseen: false
    #   # The target counts as unseen when the confidence is below this. Takes a number from 0 to 1.
    #   min_confidence: 0.4
    #   # Seconds for which the target may be unseen before `coasting` turns into `lost`. Takes a number at least 0.
    #   coast_time: 1.0
    #   # Give patches zero mean and unit norm. Otherwise intensities run from 0 to 1. Takes true or false.
    #   normalise: true
    #   # Largest number of principal components in the subspace. Takes a whole number from 0 to 256.
    #   basis_size: 16
    #   # Number of results gathered before each update of the subspace. Takes a whole number from 1 to 256.
    #   batch_size: 5
    #   # Weight that the old subspace keeps at each update. Takes a number above 0 and at most 1.
    #   forgetting: 0.95
    #   # The likelihood is exp(-sharpness x error). Takes a number above 0 and at most 10000.
    #   sharpness: 50.0

rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data: null
  duration:
    nanoseconds: 100000000
  files:
  - duration:
      nanoseconds: 100000000
    message_count: 8
    path: scene.mcap
    starting_time:
      nanoseconds_since_epoch: 1000000000
  message_count: 8
  relative_file_paths:
  - scene.mcap
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1000000000
  storage_identifier: mcap
  topics_with_message_count:
  - message_count: 4
    topic_metadata:
      name: /ground_truth
      offered_qos_profiles: ''
      serialization_format: cdr
      type: ir_tracking/msg/TrackArray
      type_description_hash: 
        RIHS01_b7ea7a671a0e6c1af43400ecbeec5fe25e53a6bd6db915b43e62c7e00f488e8d
  - message_count: 4
    topic_metadata:
      name: /image
      offered_qos_profiles: ''
      serialization_format: cdr
      type: sensor_msgs/msg/Image
      type_description_hash: 
        RIHS01_d31d41a9a4c4bc8eae9be757b0beed306564f7526c88ea6a4588fb9582527d47
  version: 8

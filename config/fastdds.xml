<?xml version="1.0" encoding="UTF-8"?>
<!--
  A Fast DDS profile for camera frames. The default shared-memory segment (512 kB) is smaller than one
  640 x 512 16-bit frame, so best-effort frames are lost. The segment is the sender's: give the camera
  driver this profile too, by running this in its terminal first: eval "$(ros2 run ir_tracking dds_profile)"
-->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>frame_sized_shared_memory</transport_id>
      <type>SHM</type>
      <segment_size>16777216</segment_size>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="ir_tracking" is_default_profile="true">
    <rtps>
      <userTransports>
        <transport_id>frame_sized_shared_memory</transport_id>
      </userTransports>
    </rtps>
  </participant>
</profiles>

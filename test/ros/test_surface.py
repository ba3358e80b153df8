from importlib.util import find_spec

from support import assert_surface


def test_no_topic_or_service_has_gone_or_changed(robot):
    robot.run("tracker_node")
    replay = robot.run("replay_node", "subscribers:=9")
    robot.wait_for(lambda: "waiting for" in replay.log)
    robot.wait_for(lambda: ("ir_replay", robot.namespace) in robot.node.get_node_names_and_namespaces())
    robot.report(lambda message, _: "no frames for" in message)
    node, lines = robot.node, []
    queries = {
        "reads": node.get_subscriber_names_and_types_by_node,
        "writes": node.get_publisher_names_and_types_by_node,
        "serves": node.get_service_names_and_types_by_node,
    }
    for name in ("ir_tracker", "ir_replay"):
        lines += [
            f"{name} {verb} {topic.removeprefix(robot.namespace + '/')} {kind}"
            for verb, query in queries.items()
            for topic, (kind,) in query(name, robot.namespace)
            if not kind.startswith(("rcl_interfaces", "type_description_interfaces"))
        ]
    assert_surface("ros", [line for line in lines if "vision_msgs" not in line])
    if find_spec("vision_msgs"):
        assert_surface("ros with vision_msgs", [line for line in lines if "vision_msgs" in line])

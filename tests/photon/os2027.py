"""A simulated Limelight with OS 2027, written from the vendor's description of it."""

import struct

import ntcore

from hardware.camera import every_value
from lib import rotations
from sim.cameras import output
from sim.cameras.camera import SimCamera


def pack(value):
    """MessagePack. Each kind takes its short form if it fits, and otherwise a long one."""

    def sized(short, most, long, count):
        return bytes([short + count]) if count < most else struct.pack(">BH", long, count)

    if value is None or isinstance(value, bool):
        return {None: b"\xc0", False: b"\xc2", True: b"\xc3"}[value]
    if isinstance(value, int):
        return struct.pack("b", value) if -32 <= value < 128 else struct.pack(">Bq", 0xD3, value)
    if isinstance(value, float):
        return struct.pack(">Bd", 0xCB, value)
    if isinstance(value, str | bytes):
        text = value.encode() if isinstance(value, str) else value
        return sized(0xA0, 32, 0xDA, len(text)) + text
    if isinstance(value, dict):
        entries = b"".join(pack(key) + pack(each) for key, each in value.items())
        return sized(0x80, 16, 0xDE, len(value)) + entries
    return sized(0x90, 16, 0xDC, len(value)) + b"".join(map(pack, value))


def fiducial(tag, in_camera, in_robot, area=0.5, ambiguity=0.1, fielded=1):
    unused = dict.fromkeys(("t6c_ts", "t6r_ts", "t6r_fs", "t6r_fs_orb"), (0.5,) * 6)
    unused |= dict.fromkeys(("tx", "ty", "txp", "typ", "tx_nocross", "ty_nocross"), 0.5)
    used = {"fID": tag, "ambig": ambiguity, "fielded": fielded, "ta": area}
    return {"fam": "36H11C", "pts": [], **unused, **used, "t6t_cs": in_camera, "t6t_rs": in_robot}


def result(first=(0.0,) * 6, second=(0.0,) * 6, fiducials=(), latency=0.03, span=0.0):
    unused = ("botpose", "botpose_orb", "stdev_mt1", "stdev_mt2", "t6c_rs")
    return {
        **dict.fromkeys(unused, (0.5,) * 6),
        "hw": {"temp": 60.5, "cid": "ov9281", "hailo": {"present": False}},
        "imu": {"data": [0.5] * 10, "quat": [0.5] * 4},
        "v": int(bool(fiducials)),
        "tl": 1e3 * latency - 8,
        "cl": 8,
        "botpose_wpiblue": first,
        "botpose_orb_wpiblue": second,
        "botpose_span": span,
        "Fiducial": fiducials,
    }


class Link2027(output.Link):
    def __init__(self, name):
        table = ntcore.NetworkTableInstance.getDefault().getTable(name)
        self.results = table.getRawTopic("results_msgpack").publish("msgpack", every_value())
        self.own_heading = table.getIntegerTopic("robot_orientation_ignoreshared_set").subscribe(0)
        super().__init__(name)

    def publish(self, values, time):
        data = values if isinstance(values, bytes) else pack(values | {"fidx": self.heartbeat})
        self.results.set(data, round(time * 1e6))

    def close(self):
        super().close()
        self.results.close()
        self.own_heading.close()

    def _set_mount(self, x, left, z, roll, down, yaw):
        super()._set_mount(x, -left, z, roll, -down, yaw)


class Camera2027(SimCamera):
    def _connect(self, name):
        return Link2027(name)

    def see_nothing(self, latency):
        self.last = result(latency=latency)

    def see_tags(self, layout, optics, picture, match_time):
        super().see_tags(layout, optics, picture, match_time)
        (first, second, *_), link = self.last[0], self.link
        tags = []
        for seen in picture.solution.detections:
            back = rotations.inverse(optics.rotation_by(picture.view, seen))
            turn = rotations.times(back, rotations.from_angles(0, 0, layout.tags[seen.tag].yaw))
            offset = rotations.apply(link.rotation, seen[2:5])
            in_robot = [*map(sum, zip(link.place, offset, strict=True)), 0.0, 0.0, 0.0]
            in_camera = [*seen[2:5], *rotations.degrees(turn)]
            tags.append(fiducial(seen.tag, in_camera, in_robot, 100 * seen.area, seen.ambiguity))
        second = second[:6] if link.own_heading.get() else [0.0] * 6
        self.last = result(first[:6], second, tags, picture.latency, first[8])

    def junk(self):
        return self._random.randbytes(self._random.randrange(1, 200))

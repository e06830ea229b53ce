"""All that the page shows. Directions are azimuths on the field, before the north offset."""

import math
from typing import Any

from lib.gimbal import topics
from lib.gimbal.compass import to_azimuth, to_clockwise
from lib.gimbal.tag_map import places_to_json
from subsystems.gimbal.gimbal import Activity, Gimbal

UNMOVED = Activity("Position", message="unknown until its first move. Move a slider, or scan")


def describe(gimbal: Gimbal) -> dict[str, Any]:
    link, head, config = gimbal.link, gimbal.head, gimbal.config
    heading = gimbal.heading_at(gimbal.now)
    heading = heading if math.isfinite(heading) else 0.0
    in_view = gimbal.last_view.places if gimbal.can_see else {}
    tags = places_to_json((gimbal.known | in_view).items())
    for tag in tags:
        tag["in_view"] = tag["id"] in in_view
        tag["mapped"] = tag["id"] in gimbal.store.tag_map
    imu = link.imu if gimbal.now - link.imu_time < 1.0 else None
    return {
        "version": topics.VERSION,
        "time": round(gimbal.now, 3),
        "enabled": gimbal.enabled,
        "connected": link.connected,
        "tracking_mode": link.tracking,
        "firmware": link.info.version if link.info else None,
        "skipped_bytes": link.decoder.skipped,
        "alerts": [notice.text for notice in (gimbal.notice, gimbal.camera_notice) if notice.text],
        "imu": imu and {"roll": imu.roll, "pitch": imu.pitch, "yaw": imu.yaw},
        "heading_source": "gimbal IMU" if config.use_imu_heading else "drivetrain",
        "heading_deg": to_azimuth(heading),
        "camera_azimuth_deg": to_azimuth(heading + head.pan),
        "measured": head.measured,
        "pan_deg": round(to_clockwise(head.pan), 2),
        "tilt_deg": round(math.degrees(head.pitch), 2),
        "calibration": gimbal.store.calibration.to_json(),
        "north_tag": config.north_tag,
        "activity": (
            gimbal.activity if gimbal.activity.name or head.measured else UNMOVED
        )._asdict(),
        "tags": tags,
    }

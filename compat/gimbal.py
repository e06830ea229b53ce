"""The gimbal's camera of release 0.1, which reads NetworkTables by itself."""

from hardware.gimbal import camera
from hardware.gimbal.coprocessor import Coprocessor
from lib.gimbal.camera_frame import CameraFrame


class GimbalCamera(camera.GimbalCamera):
    def __init__(self) -> None:
        super().__init__()
        self._coprocessor = Coprocessor()

    def look_for_coprocessor(self) -> None:
        self.present = self._coprocessor.is_connected()

    def read(self, now: float) -> CameraFrame | None:
        values = self._coprocessor.new_frame()
        return None if values is None else self.accept(now, values)

    def close(self) -> None:
        self._coprocessor.close()

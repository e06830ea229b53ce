"""A camera that draws what the simulated gimbal points at, so that the real detector runs."""

import ntcore

from coprocessor.cameras import Pacer, Picture
from coprocessor.link import RobotLink
from lib.gimbal import topics
from sim.gimbal.device import TrueView
from sim.gimbal.render import Renderer

RATE = 20  # drawing costs more than detecting, and a laptop is running the robot too
PATIENCE = 10  # pictures missed before the simulator counts as gone


class SimCamera:
    name = "simulated camera"

    def __init__(self, link: RobotLink, renderer: Renderer) -> None:
        self._link, self._renderer = link, renderer
        topic = link.tables.getDoubleArrayTopic(topics.SIM_VIEW)
        self._views = topic.subscribe([], ntcore.PubSubOptions(periodic=0.01))
        self._pacer = Pacer(RATE)

    def grab(self) -> Picture:
        for _ in range(PATIENCE):
            self._pacer.wait()
            views, offset = self._views.readQueue(), self._link.clock_offset()
            if views and offset is not None and len(views[-1].value) == len(TrueView._fields):
                view = TrueView(*views[-1].value)
                return Picture(self._renderer.render(view), view.time - offset)
        raise OSError("the simulated camera is waiting for a simulated robot with a gimbal")

    def close(self) -> None:
        self._views.close()

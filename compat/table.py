"""Where to find each name of release 0.1.

A key is a released module. Its names are looked for in each listed place in turn: a module, or
`{"old name": "module:name"}` for one that was renamed. A class or function whose arguments changed
has an adapter in this package, which is listed first.
"""

MOVED: dict[str, list[str | dict[str, str]]] = {
    "commands.alignment": ["commands.align"],
    "commands.alignment.auto_aim": [
        {"AutoAim": "compat.commands:AutoAim"},
        "commands.align.auto_aim",
    ],
    "commands.alignment.limelight_move": [
        {"LimelightMove": "compat.commands:LimelightMove"},
        "commands.align.limelight_move",
    ],
    "commands.alignment.locator": [{"Locator": "compat.commands:Locator"}],
    "commands.alignment.pilot": [
        {
            "Pilot": "compat.commands:Pilot",
            "MAX_DOUBT": "subsystems.drive.approach:MAX_UNCERTAINTY",
        },
        "subsystems.drive.approach",
    ],
    "commands.autos": [{"Autos": "compat.commands:Autos"}, "commands.autos.chooser"],
    "commands.dashboard": [
        {"Dashboard": "compat.commands:Dashboard", "NUMBERS": "compat.commands:NUMBERS"}
    ],
    "commands.driver_aids": [
        {
            "DriverAids": "compat.commands:DriverAids",
            "ALIGN_BUTTONS": "compat.commands:ALIGN_BUTTONS",
        }
    ],
    "commands.driving": [
        {"Sticks": "compat.commands:Sticks", "shaped": "subsystems.drive.sticks:shaped"}
    ],
    "commands.gimbal.controls": [
        {"MAX_REQUEST_SIZE": "hardware.gimbal.coprocessor:MAX_REQUEST_SIZE"}
    ],
    "commands.gimbal.state": ["subsystems.gimbal.state"],
    "commands.pit": [{"PitTools": "compat.pit:PitTools"}],
    "commands.pit.check": [
        {
            "pit_check": "compat.pit:pit_check",
            "check_camera": "compat.pit:check_camera",
            "check_gimbal": "compat.pit:check_gimbal",
        },
        "commands.test_mode.check_cameras",
    ],
    "commands.pit.check_shooter": [
        "compat.pit",
        "commands.test_mode.check_motors",
        "commands.test_mode.check_positioned",
    ],
    "commands.pit.check_swerve": [
        {
            "check_steering": "compat.pit:check_steering",
            "check_driving": "compat.pit:check_driving",
        },
        "commands.test_mode.check_swerve",
    ],
    "commands.pit.controls": [{"PitTools": "compat.pit:PitTools"}, "commands.test_mode.controls"],
    "commands.pit.results": ["commands.test_mode.results"],
    "commands.pit.routine": [
        {"loops": "compat.pit:loops", "wait": "compat.pit:wait"},
        "commands.test_mode.routine",
    ],
    "commands.pit.sysid": [{"sysid": "compat.pit:sysid"}, "commands.test_mode.sysid"],
    "commands.pit.sysid_rigs": ["compat.pit", "commands.test_mode.sysid_rigs"],
    "commands.pit.wheel_radius": [
        {"measure_wheel_radius": "compat.pit:measure_wheel_radius"},
        "commands.test_mode.wheel_radius",
    ],
    "commands.routines": ["commands.autos"],
    "commands.routines.chaperone": [
        {"Chaperone": "compat.commands:Chaperone"},
        "commands.autos.path_guard",
    ],
    "commands.routines.files": [
        "runtime.pathplanner.files",
        "runtime.pathplanner.json_files",
        "runtime.pathplanner.nodes",
    ],
    "commands.routines.follow": [
        {"FollowPath": "compat.commands:FollowPath"},
        "commands.autos.follow",
    ],
    "commands.routines.library": [{"Library": "compat.commands:Library"}, "commands.autos.library"],
    "commands.routines.named": [{"named_commands": "compat.commands:named_commands"}],
    "commands.routines.routine": [
        {"Routine": "compat.commands:Routine", "GROUPS": "compat.commands:GROUPS"},
        "commands.autos.routine",
    ],
    "commands.routines.settings": ["runtime.pathplanner.settings"],
    "commands.scheduler": ["runtime.scheduler"],
    "commands.shooting": ["commands.shooter"],
    "commands.shooting.bindings": [
        {
            "TRIMS": "compat.commands:TRIMS",
            "collect": "compat.commands:collect",
            "eject": "compat.commands:eject",
            "bind_shooter": "compat.commands:bind_shooter",
        }
    ],
    "commands.shooting.camera_pose": [
        {"CameraPose": "compat.commands:CameraPose"},
        "subsystems.shooter.camera_pose",
    ],
    "commands.shooting.manual": ["commands.shooter.manual"],
    "commands.shooting.orchestrator": [
        {
            "ShooterOrchestrator": "compat.commands:ShooterOrchestrator",
            "LAUNCHER_LAG": "subsystems.shooter.launcher:LAG",
        },
        "subsystems.shooter.aiming",
        "subsystems.shooter.gate",
    ],
    "commands.shooting.planner": [
        {"ShotPlanner": "compat.commands:ShotPlanner"},
        "subsystems.shooter.planner",
    ],
    "commands.shooting.shooter": [
        {"Shooter": "compat.commands:Shooter"},
        "commands.shooter.shooter",
        "subsystems.shooter.aiming",
    ],
    "commands.shooting.tuning": ["commands.shooter.tuning", "hardware.shot_store"],
    "commands.shooting.turret_check": [
        {"TurretCheck": "compat.commands:TurretCheck"},
        "subsystems.shooter.turret_check",
        "compat.localization",
    ],
    "constants": ["compat.constants"],
    "hardware.constants_check": ["config.checks", "config.checks.ranges", "compat.values"],
    "hardware.device_list": ["config.swerve"],
    "hardware.gamepad": [
        {"Gamepad": "compat.hardware:Gamepad", "PRESSED": "runtime.gamepad:PRESSED"}
    ],
    "hardware.gimbal_camera": ["compat.gimbal", "hardware.gimbal.camera"],
    "hardware.gimbal_link": ["hardware.gimbal.link"],
    "hardware.gimbal_port": ["hardware.gimbal.port"],
    "hardware.gimbal_store": ["hardware.gimbal.store"],
    "hardware.interfaces": [{"Devices": "compat.hardware:Devices"}],
    "hardware.limelight": [
        {name: f"hardware.camera:{name}" for name in ("HEARTBEAT_SECONDS", "RESEND_SECONDS")}
    ],
    "hardware.phoenix": [{"SIGNALS": "compat.values:SIGNALS"}],
    "lib.alignment.targets": ["lib.game"],
    "lib.field": ["lib.game.field", "lib.game.fuel"],
    "lib.hub_schedule": ["lib.game.hub_schedule"],
    "lib.localization.defence": [{"Defence": "compat.localization:Defence"}],
    "lib.localization.kalman": ["lib.localization.prediction"],
    "lib.localization.observation": [
        {"Verdict": "lib.localization.observation:Residual", "Update": "compat.localization:Update"}
    ],
    "lib.localization.recovery": [
        {
            "Dissent": "lib.localization.disagreement:Disagreement",
            "Recovery": "compat.localization:Recovery",
        },
        "lib.localization.disagreement",
    ],
    "lib.localization.shoves": [
        {
            "ShoveWatch": "compat.localization:ShoveWatch",
            "Bet": "lib.localization.shoves:Prediction",
            "MOST_WEIGHINGS": "lib.localization.shoves:MOST_FITS",
            "WEIGHINGS_PER_SECOND": "lib.localization.shoves:FITS_PER_SECOND",
            "WARIER": "lib.localization.shoves:FADE_GROWTH",
        }
    ],
    "lib.localization.stories": [
        {
            "Stories": "compat.localization:Stories",
            "Clue": "lib.localization.hypotheses:Offset",
            "Belief": "lib.localization.hypotheses:Prior",
            "Finding": "lib.localization.hypotheses:Posterior",
        },
        "lib.localization.hypotheses",
    ],
    "lib.localization.witness": [
        {"Witness": "compat.localization:Witness"},
        "lib.localization.trend",
    ],
    "sim.chassis": ["sim.world.chassis"],
    "sim.circuit": ["sim.people.circuit"],
    "sim.collisions": ["sim.world.collisions"],
    "sim.drive_team": ["sim.people.drive_team"],
    "lib.passing": ["lib.game.passing"],
    "sim.flight": ["lib.game.simulated.flight"],
    "sim.floor": ["lib.game.simulated.floor"],
    "sim.gimbal": ["sim.gimbal.device"],
    "sim.gimbal_firmware": ["sim.gimbal.firmware"],
    "sim.gimbal_render": ["sim.gimbal.render"],
    "sim.gimbal_scene": ["sim.gimbal.scene"],
    "sim.limelight": ["sim.cameras.limelights"],
    "sim.limelight_camera": ["sim.cameras.camera", "compat.cameras"],
    "sim.limelight_optics": ["sim.cameras.optics", "compat.cameras"],
    "sim.limelight_output": ["sim.cameras.output"],
    "sim.limelight_rotations": ["lib.rotations"],
    "sim.lockstep.backend": [{"BROWNOUT": "sim.world.battery:BROWNOUT"}],
    "sim.phoenix_backend": ["sim.phoenix.backend"],
    "sim.plant": ["sim.world.plant", "lib.motors"],
    "sim.realtime": ["sim.phoenix.realtime"],
    "sim.referee": ["lib.game.simulated.referee"],
    "sim.scripted_driver": ["sim.people.scripted_driver"],
    "sim.shooter": ["sim.world.shooter", "sim.world.mechanisms", "compat.values"],
    "sim.truth": ["sim.world.truth"],
    "sim.world": ["sim.world.world"],
    "subsystems.alerts": ["runtime.alerts"],
    "subsystems.conventional_pose": ["subsystems.vision.conventional_pose"],
    "subsystems.drivetrain": [{"Drivetrain": "compat.subsystems:Drivetrain"}],
    "subsystems.faults": ["runtime.faults"],
    "subsystems.gimbal": ["subsystems.gimbal.gimbal"],
    "subsystems.gimbal_head": ["subsystems.gimbal.head", "subsystems.gimbal.snag"],
    "subsystems.gimbal_heading": ["subsystems.gimbal.heading"],
    "subsystems.health": [{"Health": "compat.subsystems:Health"}, "runtime.health"],
    "subsystems.hood": [{"Hood": "compat.subsystems:Hood"}, "compat.values"],
    "subsystems.jam": ["subsystems.mechanism.jam"],
    "subsystems.launcher": [
        {"Launcher": "compat.subsystems:Launcher"},
        "subsystems.shooter.launcher",
    ],
    "subsystems.layout_server": ["runtime.layout_server"],
    "subsystems.localization": [
        {"Localization": "compat.subsystems:Localization"},
        "subsystems.vision.localization",
    ],
    "subsystems.loop": ["runtime.loop"],
    "subsystems.match_log": ["runtime.match_log"],
    "subsystems.match_state": [
        {"MatchState": "compat.subsystems:MatchState"},
        "runtime.state",
        "compat.values",
    ],
    "subsystems.mechanism": [
        "compat.mechanism",
        {"limited_voltage": "subsystems.mechanism.positioned:limited_voltage"},
    ],
    "subsystems.parts": [{"Parts": "compat.subsystems:Parts"}],
    "subsystems.rollers": [
        {
            "Roller": "compat.subsystems:Roller",
            "Feeder": "compat.subsystems:Feeder",
            "Intake": "compat.subsystems:Intake",
        }
    ],
    "subsystems.turret": [
        {"Turret": "compat.subsystems:Turret"},
        "subsystems.shooter.turret",
        "compat.values",
    ],
    "subsystems.vision": [
        {"Vision": "compat.subsystems:Vision", "REST_THROTTLE": "hardware.camera:REST_THROTTLE"},
        "subsystems.vision.cameras",
    ],
    "subsystems.vision_dashboard": [
        {"Telemetry": "compat.subsystems:Telemetry", "Tunables": "compat.subsystems:Tunables"},
        "subsystems.vision.dashboard",
    ],
    "tools.bench": ["tools.bench.command"],
    "tools.bench_align": ["tools.bench.align.bench"],
    "tools.bench_align_baseline": ["tools.bench.align.baseline"],
    "tools.bench_align_driving": ["tools.bench.align.driving"],
    "tools.bench_align_rig": ["tools.bench.align.rig"],
    "tools.bench_gimbal": ["tools.bench.gimbal"],
    "tools.bench_match": ["tools.bench.match"],
    "tools.bench_pose": ["tools.bench.pose.bench"],
    "tools.bench_pose_baselines": ["tools.bench.pose.baselines"],
    "tools.bench_pose_drive": ["tools.bench.pose.drive"],
    "tools.bench_shoot": ["tools.bench.shoot.bench"],
    "tools.bench_soak": ["tools.bench.soak"],
    "tools.coprocessor": ["tools.gimbal.coprocessor"],
    "tools.detect": ["tools.gimbal.detect"],
    "tools.gimbal": ["tools.gimbal.command"],
    "tools.gimbal_arguments": ["tools.gimbal.arguments"],
    "tools.gimbal_rig": ["tools.gimbal.rig"],
    "tools.gimbal_trials": ["tools.gimbal.trials"],
    "tools.match": ["tools.match.command"],
    "tools.match_picture": ["tools.match.picture"],
    "tools.replay": ["tools.logs.replay"],
    "tools.replay_inputs": [
        "tools.logs.inputs",
        "tools.logs.choice",
        "tools.logs.field",
        "tools.logs.odometry",
        "tools.logs.cameras.limelight",
    ],
    "tools.replay_log": ["tools.logs.reader"],
    "tools.replay_plot": ["tools.logs.plot"],
    "tools.replay_summary": [
        {"CameraSummary": "compat.replay:CameraSummary"},
        "tools.logs.summary",
    ],
    "tools.shoot_bench": ["tools.bench.shoot"],
    "tools.shoot_bench.baselines": ["tools.bench.shoot.baselines"],
    "tools.shoot_bench.trials": ["tools.bench.shoot.trials"],
    "tools.shot_file": ["tools.shots.file", "lib.text"],
    "tools.shot_table": ["tools.shots.command"],
    "tools.table_builder": ["tools.shots.builder"],
}

"""Playing an excerpt. Sound needs a system library, so nothing here loads it until asked."""

from PySide6.QtCore import QObject, QTimer, Signal

from vmm_core.errors import VMMError
from vmm_core.export.audio import RATE, synthesise
from vmm_core.export.excerpt import Excerpt
from vmm_core.progress import Progress
from vmm_gui.jobs import Job
from vmm_gui.state import AppState

_BLOCK = 1024
_LATENCY = 0.15
_FRAME_MS = 33
_INSTEAD = "You can still save the selection as WAV or MIDI, under Export."


class NoSound(VMMError):
    """There is nothing to play through."""


class Player(QObject):
    moved = Signal(object)
    """The time in seconds that sounds now, or None once it has stopped."""

    def __init__(self, state: AppState, parent: QObject) -> None:
        super().__init__(parent)
        self._state = state
        self._job: Job | None = None
        self._start = 0.0
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._tick)

    @property
    def playing(self) -> bool:
        return self._job is not None

    def play(self, excerpt: Excerpt) -> None:
        self.stop()
        self._start = excerpt.start
        self._job = self._state.jobs.start(
            "Playing", lambda progress: _sound(excerpt, progress), lambda _: self.stop(), quiet=True
        )
        self._timer.start()
        self._tick()

    def stop(self) -> None:
        if self._job is not None:
            job, self._job = self._job, None
            self._state.jobs.cancel(job)
            self._timer.stop()
            self.moved.emit(None)

    def _tick(self) -> None:
        if self._job is not None and self._job in self._state.jobs.jobs:
            self.moved.emit(self._start + max(0.0, self._job.progress.done))
        else:
            self.stop()


def _sound(excerpt: Excerpt, progress: Progress) -> None:
    """Feed the device as fast as it plays. `progress` counts the seconds that have been heard."""
    try:
        import sounddevice
    except (ImportError, OSError) as error:
        raise NoSound(
            "There is no sound here: the PortAudio library is missing "
            f"(libportaudio2 on Debian and Ubuntu). {_INSTEAD}"
        ) from error
    try:
        with sounddevice.OutputStream(RATE, channels=1, dtype="int16", latency=_LATENCY) as stream:
            progress.advance(-stream.latency)
            for samples in synthesise(excerpt, _BLOCK):
                stream.write(samples)
                progress.advance(len(samples) / RATE)
    except sounddevice.PortAudioError as error:
        raise NoSound(f"There is no sound device to play through. {_INSTEAD}") from error

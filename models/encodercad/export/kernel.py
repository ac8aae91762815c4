"""Load the CAD kernel, or say what the machine lacks."""

import importlib
import re
import signal
import threading

# Library: its package on Debian and Ubuntu, and on Fedora.
_PACKAGES = {
    "libGL": ("libgl1", "mesa-libGL"),
    "libX11": ("libx11-6", "libX11"),
    "libXext": ("libxext6", "libXext"),
    "libXrender": ("libxrender1", "libXrender"),
    "libexpat": ("libexpat1", "expat"),
}


def require_kernel() -> None:
    """Raises `ImportError`, naming the package to install.

    Ctrl-C is delivered afterwards: the kernel's import swallows it, and reports that VTK is not installed.
    """
    heard: list[int] = []
    previous = signal.getsignal(signal.SIGINT) if threading.current_thread() is threading.main_thread() else None
    if previous is not None:
        signal.signal(signal.SIGINT, lambda number, frame: heard.append(number))
    try:
        importlib.import_module("encodercad.solids")
    except ImportError as error:
        library = re.search(r"(lib\w+)\.so", str(error))
        remedy = "Install encodercad again, with its dependencies."
        if library and library[1] in _PACKAGES:
            debian, fedora = _PACKAGES[library[1]]
            remedy = f"Run 'apt-get install {debian}' (Debian, Ubuntu) or 'dnf install {fedora}' (Fedora)."
        raise ImportError(f"The CAD kernel cannot be loaded: {error}. {remedy}") from error
    finally:
        if previous is not None:
            signal.signal(signal.SIGINT, previous)
        if heard:
            signal.raise_signal(signal.SIGINT)

"""Writes SciPy's answers for the filter and resampler tests, or with --check confirms the stored ones."""
import json
import sys
from pathlib import Path

import numpy as np
from scipy import signal

PATH = Path(__file__).with_name("scipy-reference.json")


def probe(length: int) -> np.ndarray:
    """A chirp on an offset, which the tests compute alike."""
    n = np.arange(length)
    return 100 + 20 * np.sin(0.004 * n * n + 0.3 * n)


def band_pass(order: int, low: float, high: float, rate: float) -> dict:
    sections = signal.butter(order, [low, high], "bandpass", fs=rate, output="sos")
    hz = np.linspace(0.01, 0.49, 13) * rate
    response = signal.sosfreqz(sections, hz, fs=rate)[1]
    return {"order": order, "low": low, "high": high, "rate": rate,
            "hz": list(hz), "real": list(response.real), "imaginary": list(response.imag)}


def resample(x: np.ndarray, up: int, down: int) -> np.ndarray:
    slower = max(up, down)
    kernel = up * signal.firwin(8 * slower + 1, 1 / slower, window=("kaiser", 5.0))
    return signal.upfirdn(kernel, x, up, down)[: -(-len(x) * up // down)]


def conditioned(rate: int, up: int, down: int) -> dict:
    notches = [np.concatenate(signal.iirnotch(hz, 30, fs=rate)) for hz in (50, 60) if hz < rate / 2]
    sections = np.vstack([signal.butter(4, [4, 36], "bandpass", fs=rate, output="sos"), *notches])
    x = probe(rate // 2).astype(np.float32).astype(float)
    filtered = signal.sosfilt(sections, x, zi=signal.sosfilt_zi(sections) * x[0])[0]
    return {"rate": rate, "resampled": list(resample(probe(rate // 2), up, down)), "conditioned": list(resample(filtered, up, down))}


def numbers(node: object) -> list:
    children = node.values() if isinstance(node, dict) else node if isinstance(node, list) else None
    return [node] if children is None else [number for child in children for number in numbers(child)]


reference = {
    "band_pass": [band_pass(4, 4, 36, 250), band_pass(3, 8, 13, 125), band_pass(1, 1, 40, 160), band_pass(4, 0.5, 30, 2048)],
    "signals": [conditioned(250, 1, 2), conditioned(160, 25, 32), conditioned(512, 125, 512), conditioned(100, 5, 4)],
}
if sys.argv[1:] == ["--check"]:
    np.testing.assert_allclose(numbers(json.loads(PATH.read_text())), numbers(reference), atol=1e-9)
else:
    PATH.write_text(json.dumps(reference) + "\n")

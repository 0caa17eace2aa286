"""Prints the microseconds that a filter-bank tangent-space pipeline takes for one decision: 22 channels, 250 Hz, four classes."""
import statistics
import time

import numpy as np
from numpy.typing import NDArray
from scipy.signal import butter, sosfilt
from sklearn.linear_model import LogisticRegression

Array = NDArray[np.float64]
CHANNELS, RATE, WINDOW, STEP, SHRINKAGE = 22, 250, 400, 10, 0.02
BANDS = [(4, 8), (8, 13), (13, 20), (20, 30)]


class Pipeline:
    """It filters only the new samples, and treats all bands in one call wherever NumPy can."""

    def __init__(self, random: np.random.Generator) -> None:
        self.filters = [butter(4, band, "bandpass", fs=RATE, output="sos") for band in BANDS]
        self.states = np.zeros((len(BANDS), 4, CHANNELS, 2))
        self.window = random.normal(size=(len(BANDS), CHANNELS, WINDOW))
        self.whiteners = np.stack([np.eye(CHANNELS)] * len(BANDS))
        self.rows, self.columns = np.triu_indices(CHANNELS)
        self.weights = np.where(self.rows == self.columns, 1, np.sqrt(2))
        self.model = LogisticRegression().fit(random.normal(size=(80, len(BANDS) * len(self.rows))), np.arange(80) % 4)

    def decide(self, chunk: Array) -> Array:
        self.window[..., :-STEP] = self.window[..., STEP:]
        for band, sections in enumerate(self.filters):
            self.window[band, :, -STEP:], self.states[band] = sosfilt(sections, chunk, zi=self.states[band])
        covariances = self.window @ self.window.transpose(0, 2, 1) / WINDOW
        powers = np.trace(covariances, axis1=1, axis2=2)[:, None, None] / CHANNELS
        shrunk = (1 - SHRINKAGE) * covariances + SHRINKAGE * powers * np.eye(CHANNELS)
        values, vectors = np.linalg.eigh(self.whiteners @ shrunk @ self.whiteners)
        logarithms = (vectors * np.log(values)[:, None, :]) @ vectors.transpose(0, 2, 1)
        return np.asarray(self.model.predict_proba((logarithms[:, self.rows, self.columns] * self.weights).reshape(1, -1)))


def main() -> None:
    random = np.random.default_rng(1)
    pipeline, chunks, rounds = Pipeline(random), random.normal(size=(250, CHANNELS, STEP)), []
    for _ in range(20):
        started = time.perf_counter()
        for chunk in chunks:
            pipeline.decide(chunk)
        rounds.append((time.perf_counter() - started) / len(chunks))
    print(1e6 * statistics.median(rounds[10:]))


if __name__ == "__main__":
    main()

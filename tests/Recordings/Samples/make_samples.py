"""Writes the small files beside it with the tools that people use: MNE, NumPy, SciPy and h5py.

Each holds the same simulated signal: sample n of channel c, through all trials in turn, is 100 c + n microvolts.
"""
import os
import pickle
from pathlib import Path

import h5py
import mne
import numpy as np
import scipy.io

os.chdir(Path(__file__).parent)
SIGNAL = 100.0 * np.arange(3)[:, None] + np.arange(40)
TRIALS = np.stack(np.split(SIGNAL, 4, axis=1))
LABELS = np.array([1, 2, 2, 1])


def hdf_mat(name, fill):
    with h5py.File(name, "w", userblock_size=512) as file:
        fill(file)
    with open(name, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def fill_trials(file):
    file.create_dataset("X", data=TRIALS.T, compression="gzip", shuffle=True, chunks=(4, 3, 2))
    file["y"] = LABELS[None].astype(float)


def fill_virtual(file):
    layout = h5py.VirtualLayout(TRIALS.T.shape, "f8")
    layout[:] = h5py.VirtualSource("../trials_v73.mat", "X", TRIALS.T.shape)
    file.create_virtual_dataset("X", layout)


class Runs:
    def __reduce__(self):
        return os.system, ("touch ran",)


info = mne.create_info(["C3", "a name of over 15 letters", "C4"], 10, "eeg")
for channel in info["chs"]:
    channel["cal"] = 2.0 ** -30
raw = mne.io.RawArray(SIGNAL * 1e-6, info, first_samp=70)
raw.set_annotations(mne.Annotations([1, 2.5, 3], [0, 1, 0], ["a:b;c", "\u00fc", "EDGE boundary"]))
raw.info["bads"] = ["C4"]
raw.save("single_raw.fif", overwrite=True)
raw.save("double_raw.fif.gz", fmt="double", overwrite=True)

np.save("trials.npy", TRIALS)
np.save("trials_fortran.npy", np.asfortranarray(TRIALS.astype(">i2")))
np.savez("trials.npz", X=TRIALS, y=LABELS)
np.savez_compressed("trials_packed.npz", X=TRIALS.astype("f4"), y=LABELS.astype(str))
scipy.io.savemat("trials_v5.mat", {"X": TRIALS, "y": LABELS, "note": "simulated"}, do_compression=True)
hdf_mat("trials_v73.mat", fill_trials)
for protocol in (2, 5):
    Path(f"trials_{protocol}.dat").write_bytes(pickle.dumps({"X": TRIALS, "y": LABELS}, protocol))

Path("runs.dat").write_bytes(pickle.dumps({"X": TRIALS, "y": Runs()}, 4))
np.save("runs.npy", np.array([Runs()], dtype=object))
hdf_mat("outside_link.mat", lambda file: file.update(X=h5py.ExternalLink("trials_v73.mat", "X")))
hdf_mat("outside_storage.mat", lambda file: file.create_dataset("X", (10, 3), "f8", external=[("../trials.npy", 128, 240)]))
hdf_mat("outside_virtual.mat", fill_virtual)

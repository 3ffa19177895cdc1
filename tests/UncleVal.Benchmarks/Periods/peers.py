"""The period search's peers. `peers.py periods CURVES.csv` prints astropy's best period for each object, and
`peers.py times SCANS.json` the milliseconds of processor time that each peer takes for a scan."""

import json
import sys
import time

import finufft
import numpy as np
import pandas as pd
from astropy.timeseries import LombScargle


def astropy_power(algorithm):
    def power(times, values, weights, step, count):
        frequencies = step * np.arange(1, count)
        periodogram = LombScargle(times, values, weights**-0.5)
        options = {"algorithm": algorithm}
        return periodogram.power(frequencies, method="fast", assume_regular_frequency=True, method_kwds=options)

    return power


def finufft_power(times, values, weights, step, count):
    """Three transforms, to the precision of ours, with the small grid that suits few points and many frequencies."""
    shares = weights / weights.sum()
    centred = values - shares @ values
    angles = 2 * np.pi * step * times
    shift = np.exp(1j * (count // 2 + 1) * angles)
    plan = finufft.Plan(1, (count,), eps=1e-5, isign=1, nthreads=1, upsampfac=1.25)
    plan.setpts(angles)
    signal, window = plan.execute(shares * centred * shift), plan.execute(shares * shift)
    plan.setpts(2 * angles)
    doubled = plan.execute(shares * shift**2)
    cos_cos = 0.5 + 0.5 * doubled.real - window.real**2
    sin_sin = 0.5 - 0.5 * doubled.real - window.imag**2
    cos_sin = 0.5 * doubled.imag - window.real * window.imag
    explained = sin_sin * signal.real**2 + cos_cos * signal.imag**2 - 2 * cos_sin * signal.real * signal.imag
    return explained / ((cos_cos * sin_sin - cos_sin**2) * (shares @ centred**2))


def print_times(path):
    with open(path, encoding="utf-8") as file:
        scans = [
            (np.array(scan["Times"]), np.array(scan["Values"]), np.array(scan["Weights"]), scan["Step"], scan["Count"])
            for scan in json.load(file)
        ]
    peers = {"astropy fasper": astropy_power("fasper"), "astropy lra": astropy_power("lra"), "finufft": finufft_power}
    for name, power in peers.items():
        power(*scans[0])
        start = time.process_time()
        for scan in scans:
            power(*scan)
        print(name, 1000 * (time.process_time() - start) / len(scans), sep="\t")


def print_periods(path):
    """The highest peak with the bands centred, on the grid that our search has by default."""
    for name, curve in pd.read_csv(path).groupby("objectId"):
        times, weights = curve.mjd.to_numpy(), curve.magerr.to_numpy() ** -2.0
        values = (curve.mag - curve.groupby("band").mag.transform("mean")).to_numpy()
        step = 1 / (5 * np.ptp(times))
        power = astropy_power("fasper")(times, values, weights, step, int(24 / step))
        lowest = 9

        # Where the sampling leaves a sinusoid undetermined, the approximation can pass the true limit of 1.
        power = np.where(power <= 1, power, 0)
        print(name, 1 / (step * (1 + lowest + np.argmax(power[lowest:]))), sep="\t")


if __name__ == "__main__":
    {"periods": print_periods, "times": print_times}[sys.argv[1]](sys.argv[2])

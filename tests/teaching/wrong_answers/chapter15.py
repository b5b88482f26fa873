"""Typical wrong answers to the exercises of chapter 15, and the hint each must get."""

import numpy as np


def top(x, k):
    return np.log(np.sort(x)[::-1][:k])


def slope(x, k, shift):
    return np.polyfit(top(x, k), np.log(np.arange(1, k + 1) - shift), 1)[0]


WRONG = {
    "15.5": [
        (lambda model, n_tail, periods: model.isf(1 / periods), "n_tail events"),
        (lambda model, n_tail, periods: model.isf(1 / n_tail), "single period"),
        (lambda model, n_tail, periods: model.ppf(1 / (n_tail * periods)), "isf"),
    ],
    "15.1": [
        (lambda x, k: top(x, k).mean() - top(x, k)[-1], "next value"),
        (lambda x, k: np.log(x[:k] / x[k]).mean(), "Sort"),
    ],
    "15.2": [(lambda x, k: -slope(x, k, 0.5), "Add the 1"), (lambda x, k: 1 - slope(x, k, 0), "½")],
    "15.3": [
        (lambda a, low, share, x, n: n * share * (x / low) ** (1 - a), "expected number"),
        (lambda a, low, share, x, n: 1 - (1 - (x / low) ** (1 - a)) ** n, "Only a share"),
    ],
    "15.4": [({"a": True, "b": False, "c": True}, "(a)")],
}

"""What the first release pickled opens whole: with its values, and all that a new one has."""

import pickle

import numpy as np
import pytest
from released_samples import FOLDER, SAMPLES, answers

ATTRIBUTES = """points values coefficients surpluses center degree dimensions order indices knots n
    weights method misses error spread lebesgue test doubts exact dim W R A S L U"""


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def assert_alike(old, new):
    if isinstance(new, np.ndarray | float) and np.asarray(new).dtype != object:
        np.testing.assert_allclose(old, new, rtol=1e-9, atol=1e-12)
    else:
        assert np.array_equal(old, new)


def test_every_sample_has_its_file():
    assert {path.stem for path in FOLDER.iterdir()} == set(SAMPLES)


@pytest.mark.parametrize("name", SAMPLES)
def test_it_gives_the_values_that_it_gave_then(name):
    result, values = load(name)
    for opened in (result, pickle.loads(pickle.dumps(result))):
        np.testing.assert_allclose(answers(opened), values, rtol=1e-12, atol=1e-13)


@pytest.mark.parametrize("name", SAMPLES)
def test_it_has_all_that_one_made_today_has(name):
    old, new = load(name)[0], SAMPLES[name]()
    assert type(old) is type(new) and repr(old) == repr(new)
    for attribute in ATTRIBUTES.split():
        if hasattr(new, attribute) and not callable(getattr(new, attribute)):
            assert_alike(getattr(old, attribute), getattr(new, attribute))


@pytest.mark.parametrize("name", [n for n in SAMPLES if n.startswith(("newton", "sauer", "olver"))])
def test_an_interpolant_can_be_refitted_and_expanded(name):
    old, new = load(name)[0], SAMPLES[name]()
    values = np.arange(len(new.coefficients)) % 3
    assert_alike(answers(old.refit(values)), answers(new.refit(values)))
    assert_alike(old.polynomial().coefficients, new.polynomial().coefficients)


def test_results_of_format_2_give_the_values_that_they_gave_when_stored():
    """The file has one of each class and engine. Never write it again."""
    stored = pickle.loads(FOLDER.with_name("format-2.pickle").read_bytes())
    assert len(stored) > len(SAMPLES)
    for name, (result, values) in stored.items():
        np.testing.assert_allclose(answers(result), values, rtol=1e-9, atol=1e-10, err_msg=name)

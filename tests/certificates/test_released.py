"""Files of format 1 and pickles, with the bounds that the release which wrote them found."""

import json
import pickle
from fractions import Fraction

import pytest
from verdicts import DATA, by_the_kernels, close

import ladderfpp
from ladderfpp import Certificate, checker, verify
from ladderfpp._certificates.recheck import rechecked

FOLDER = DATA / "released"
BOUNDS = json.loads((FOLDER / "bounds.json").read_text())


@pytest.fixture(scope="module")
def objects():
    return pickle.loads((FOLDER / "objects.pickle").read_bytes())


def verified(name):
    return tuple(
        Fraction(end) * Fraction(10) ** BOUNDS[name]["exponent"] for end in BOUNDS[name]["verify"]
    )


@pytest.mark.parametrize("name", BOUNDS)
def test_both_readers_find_the_released_bounds(name):
    path, old = FOLDER / f"{name}.cert", BOUNDS[name]
    assert checker.check(path) == (old["graph"], *map(Fraction, old["checker"]), old["exponent"])
    assert rechecked(path).words == old["graph"]
    assert by_the_kernels(path) == verified(name)


@pytest.mark.parametrize("name", BOUNDS)
def test_a_list_too_long_for_a_table_of_images_gives_the_same(name, monkeypatch):
    monkeypatch.setattr(checker, "MAX_IMAGES", 0)
    assert checker.check(FOLDER / f"{name}.cert")[1:3] == (*map(Fraction, BOUNDS[name]["checker"]),)


@pytest.mark.parametrize("name", BOUNDS)
def test_a_pickled_graph_is_the_graph_of_its_certificate(name, objects, file):
    model, _ = objects[name]
    assert pickle.loads(pickle.dumps(model)) == model
    assert eval(repr(model), {**vars(ladderfpp)}) == model
    model.certificate(states=30).save(file)
    (low, high), (lower, upper) = verified(name), by_the_kernels(file)
    assert max(low, lower) <= min(high, upper)
    assert close([upper], [high], 0)


def test_a_pickled_certificate_still_saves_its_proof(objects, file):
    stored = {name: proof for name, (_, proof) in objects.items() if proof}
    assert len(stored) == 5
    for name, certificate in stored.items():
        assert isinstance(certificate, Certificate)
        assert (certificate.speed.lower, certificate.speed.upper) == verified(name)
        pickle.loads(pickle.dumps(certificate)).save(file)
        assert file.read_text() == (FOLDER / f"{name}.cert").read_text()
        assert verify(file) == certificate.speed

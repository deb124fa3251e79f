"""Certificates of format 1 must be accepted by every later release. Never regenerate those in `saved/`."""

from pathlib import Path

import pytest

import epiderive as ed

SAVED = sorted((Path(__file__).parent / "saved").glob("*.json"))


def test_there_are_saved_certificates_of_each_verdict():
    texts = "".join(path.read_text(encoding="utf-8") for path in SAVED)
    assert all(f'"verdict":"{verdict}"' in texts for verdict in ("proved", "refuted", "vacuous"))


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_a_saved_certificate_is_still_accepted(path):
    assert ed.verify(path, timeout=None).verdict in ("proved", "refuted", "vacuous")


def test_a_missing_goal_is_not_taken_on_trust():
    """S > 0 is false of the disease-free state where r < mu, though true of the formula (r - mu)/c that it names."""
    with pytest.raises(ed.Refused, match="disease-free state is not shown"):
        ed.verify(Path(__file__).with_name("unlocated.json"), timeout=None)

"""One ordinary mistake in a right study never gives a silent pass on a wrong number."""

import pytest

from tests.mistakes import campaign, study

QUICK = 2 * len(campaign.KINDS)
LONG = [pytest.param(range(n * QUICK, (n + 1) * QUICK), marks=pytest.mark.parity) for n in (1, 2)]


@pytest.mark.parametrize("number", range(5))
def test_the_right_study_passes_with_no_caution(tmp_path, number):
    files = campaign.right_files(number)
    endings = campaign.endings(tmp_path, study.PLAN, files, files[campaign.PRODUCTION])
    assert endings == (campaign.RIGHT, campaign.RIGHT)


@pytest.mark.parametrize("seeds", [range(QUICK), *LONG])
def test_no_mistake_passes_in_silence(tmp_path, seeds):
    found = {seed: campaign.with_mistake(seed, tmp_path) for seed in seeds}
    assert {seed: one for seed, one in found.items() if one.ending == campaign.FALSE_PASS} == {}
    assert len({one.ending for one in found.values()}) > 2

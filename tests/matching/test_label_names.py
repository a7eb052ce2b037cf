"""The names that a label may have, from its own words and from the data."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from comparisons.labels.names import value_names
from comparisons.plan.loader import load_plan
from comparisons.running.data_labels import collect_labels
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide

VALUES = [
    *("Xanomeline Low Dose", "Xanomeline High Dose", "Week 2", "Week 12", "Day -1", "Day 1"),
    *("65-80", "<65", "F", "NOT RELATED", "Grade II", "DIZZINESS", "Hematocrit (%)", "8"),
]


@pytest.mark.parametrize(
    "label, value",
    [
        ("Xan. Low", "Xanomeline Low Dose"),
        ("XanomelineHigh[1]", "Xanomeline High Dose"),
        ("Xanomeline", None),
        ("Wk 2", "Week 2"),
        ("Week 1", None),
        ("Day −1", "Day -1"),
        ("65 to 80", "65-80"),
        ("Female*", "F"),
        ("Related", None),
        ("Non-related", "NOT RELATED"),
        ("Grade I", None),
        ("Dizzines", "DIZZINESS"),
        ("HEMATOCRIT", "Hematocrit (%)"),
        ("8.0", "8"),
    ],
)
def test_a_label_names_a_value_if_only_one_fits(label, value):
    found = value_names("level", VALUES, {}).one(label)
    assert (found and found[0]) == value


DEFINE = """\
<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3"><Study><MetaDataVersion>
<ItemGroupDef OID="G" Name="ADQS"><ItemRef ItemOID="I"/></ItemGroupDef>
<ItemDef OID="I" Name="SCORE" DataType="integer">
<Description><TranslatedText>Global impression</TranslatedText></Description>
<CodeListRef CodeListOID="C"/></ItemDef>
<CodeList OID="C" Name="C"><CodeListItem CodedValue="1">
<Decode><TranslatedText>Much better</TranslatedText></Decode></CodeListItem></CodeList>
</MetaDataVersion></Study></ODM>
"""


def test_labels_come_from_define_xml_and_from_paired_columns(tmp_path):
    (tmp_path / "define.xml").write_text(DEFINE)
    rows = "USUBJID,PARAMCD,PARAM,AVISITN,AVISIT,SCORE\n"
    rows += "1,CGI,Change,4,Week 4,1\n1,CGI,Change,8,End,2\n"
    (tmp_path / "adqs.csv").write_text(rows)
    (tmp_path / "plan.yaml").write_text(
        "format: 1\nstudy: S\ndatasets: {adqs: adqs.csv}\noutputs:\n- {id: t, method: frequency, "
        "dataset: adqs, variables: [SCORE], by: [PARAMCD], where: AVISITN == 4}\n"
    )
    found = collect_labels(PythonSide(Job(load_plan(tmp_path / "plan.yaml"), {})), ["t"])["t"]
    assert found["columns"]["SCORE"] == ["Global impression"]
    assert found["values"]["SCORE"] == {"1": ["Much better"]}
    assert found["values"]["PARAMCD"] == {"CGI": ["Change"]}
    assert "Week 4" in found["selected"] and found["left_out"] == ["End"]


PIECES = (
    "n N % ( ) [ ] - / , vs to 95 1.5 CI Mean SD Placebo Low High Week 8 Total any Rash p ² ፩ = <"
)
TEXTS = st.lists(st.sampled_from(PIECES.split()), max_size=6).map(" ".join)


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    st.sampled_from(["ancova", "events", "records", "age sex", "survival hazard", "shifts"]),
    st.lists(st.lists(TEXTS, min_size=3, max_size=3), min_size=2, max_size=4),
)
def test_any_labels_leave_each_number_checked_or_with_a_reason(trial, outputs, lines):
    heading, *body = map("|".join, lines)
    checked, _ = trial.check(outputs, [heading, "---", *body, "Mean|1.5|2 (3)"])
    assert checked.numbers
    assert all((number.status == "unchecked") == bool(number.why) for number in checked.numbers)

import pytest

from comparisons.starter.writing import start_plan
from tests.starter.small_study import drafted, write_data

CODE = "proc glm; class trt01pn sitegr1;\nmodel chg = trt01pn sitegr1 base / solution; run;"
DEFINITIONS = """
<ItemGroupDef OID="IG.SL" Name="ADSL"><ItemRef ItemOID="I.SEX"/><ItemRef ItemOID="I.SITE"/>
</ItemGroupDef>
<ItemGroupDef OID="IG.LB" Name="ADLB"/>
<ItemDef OID="I.SEX" Name="SEX" DataType="text"><CodeListRef CodeListOID="C"/></ItemDef>
<ItemDef OID="I.SITE" Name="SITEGR1" DataType="text"/>
<ItemDef OID="I.1" Name="CHG"/><ItemDef OID="I.2" Name="AVISITN"/><ItemDef OID="I.3" Name="FASFL"/>
<CodeList OID="C"><EnumeratedItem CodedValue="M"/><EnumeratedItem CodedValue="F"/></CodeList>
"""
VERSION_2 = f"""
<def:WhereClauseDef OID="W">
  <RangeCheck def:ItemOID="I.2" Comparator="EQ"><CheckValue>4</CheckValue></RangeCheck>
  <RangeCheck def:ItemOID="I.3" Comparator="EQ"><CheckValue>Y</CheckValue></RangeCheck>
</def:WhereClauseDef>
<arm:AnalysisResultDisplays><arm:ResultDisplay OID="D" Name="Table 14.2">
  <Description><TranslatedText>Glucose</TranslatedText></Description>
  <arm:AnalysisResult><arm:AnalysisDatasets><arm:AnalysisDataset ItemGroupOID="IG.LB">
    <def:WhereClauseRef WhereClauseOID="W"/><arm:AnalysisVariable ItemOID="I.1"/>
  </arm:AnalysisDataset></arm:AnalysisDatasets>
  <arm:ProgrammingCode><arm:Code>{CODE}</arm:Code></arm:ProgrammingCode></arm:AnalysisResult>
</arm:ResultDisplay></arm:AnalysisResultDisplays>
"""
VERSION_1 = f"""
<adamref:ResultDisplay DisplayIdentifier="Table_14.2" DisplayLabel="Glucose">
<adamref:AnalysisResults><adamref:AnalysisVariable ItemOID="I.1"/>
  <adamref:AnalysisDataset><ItemGroupRef ItemGroupOID="IG.LB"/><adamref:SelectionCriteria>
    <def:ComputationMethod>[ FASFL="Y" and avisitn eq 4 ]</def:ComputationMethod>
  </adamref:SelectionCriteria></adamref:AnalysisDataset>
  <adamref:ProgrammingCode><def:ComputationMethod>{CODE}</def:ComputationMethod>
  </adamref:ProgrammingCode>
</adamref:AnalysisResults></adamref:ResultDisplay>
"""


def draft(folder, displays):
    write_data(folder)
    metadata = f"<MetaDataVersion>{DEFINITIONS}{displays}</MetaDataVersion>"
    (folder / "define.xml").write_text(f"<ODM><Study>{metadata}</Study></ODM>")
    return start_plan(folder)


@pytest.mark.parametrize("displays", [VERSION_1, VERSION_2], ids=["1.0", "2"])
def test_a_display_becomes_an_output_whose_model_is_a_guess(tmp_path, displays):
    assert "  # model chg = trt01pn" in draft(tmp_path, displays).text()
    (output,) = drafted(tmp_path).values()
    assert "taken from the SAS code" in output.pop("guessed")[0]
    assert output == {
        "id": "14.2",
        "title": "Glucose",
        "method": "ancova",
        "dataset": "adlb",
        "population": "fas",
        "where": "AVISITN == 4",
        "by": ["PARAMCD"],
        "model": "CHG ~ TRT01P + SITEGR1 + BASE",
        "factors": ["SITEGR1"],
        "describe": ["CHG"],
    }


def test_a_condition_that_is_not_understood_is_a_guess(tmp_path):
    draft(tmp_path, VERSION_1.replace("eq 4", "eq 4 and index(PARAM, 'a and b')"))
    assert "`index(PARAM, 'a and b')` is not understood" in drafted(tmp_path)["14.2"]["guessed"][0]


def test_an_output_that_cannot_run_is_written_as_a_comment(tmp_path):
    plan = draft(tmp_path, VERSION_1.replace("eq 4", "eq 5"))
    assert plan.todo[0].startswith("Not drafted: 14.2, which stands in the plan as a comment")
    assert "  #   where: AVISITN == 5" in plan.text() and "14.2" not in drafted(tmp_path)


def test_types_and_the_order_of_code_lists_are_used(tmp_path):
    assert "adsl: {path: adsl.csv, types: {SITEGR1: text}}" in draft(tmp_path, "").text()
    assert drafted(tmp_path)["characteristics"]["levels"] == {"SEX": ["M", "F"]}

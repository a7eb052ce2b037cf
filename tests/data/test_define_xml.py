import pytest

from comparisons.common.errors import InputError
from comparisons.data.define_xml import find_define, read_define

DOCUMENT = """<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:def="urn:def" xmlns:xlink="urn:x">
<Study><MetaDataVersion>{}</MetaDataVersion></Study></ODM>"""
VERSION_1 = """
<ItemGroupDef Name="ADSL" def:Label="Subjects" def:DomainKeys="USUBJID, SEX">
  <ItemRef ItemOID="S" OrderNumber="10"/><ItemRef ItemOID="U" OrderNumber="2"/>
  <def:leaf xlink:href="adsl.xpt"/></ItemGroupDef>
<ItemDef OID="U" Name="USUBJID" DataType="text"/>
<ItemDef OID="S" Name="SEX" DataType="text" Length="1" def:Label="Sex">
  <CodeListRef CodeListOID="C"/></ItemDef>
<CodeList OID="C" Name="Sex"><CodeListItem CodedValue="F" def:Rank="2"><Decode>
  <TranslatedText xml:lang="de">Weiblich</TranslatedText>
  <TranslatedText xml:lang="en">Female</TranslatedText></Decode></CodeListItem>
  <CodeListItem CodedValue="M" def:Rank="1"/></CodeList>"""
VERSION_2 = """
<ItemGroupDef Name="adsl"><Description><TranslatedText>Subjects</TranslatedText></Description>
  <ItemRef ItemOID="S" OrderNumber="2" KeySequence="2"/>
  <ItemRef ItemOID="U" OrderNumber="1" KeySequence="1"/>
  <def:leaf xlink:href="adsl.xpt"/></ItemGroupDef>
<ItemDef OID="U" Name="USUBJID" DataType="text"/>
<ItemDef OID="S" Name="SEX" DataType="text" Length="1">
  <Description><TranslatedText>Sex</TranslatedText></Description><CodeListRef CodeListOID="C"/>
</ItemDef>
<CodeList OID="C" Name="Sex"><EnumeratedItem CodedValue="M"/><CodeListItem CodedValue="F">
  <Decode><TranslatedText>Female</TranslatedText></Decode></CodeListItem></CodeList>"""


@pytest.mark.parametrize("body", [VERSION_1, VERSION_2], ids=["1.0", "2.x"])
def test_each_version_gives_the_same_definition(tmp_path, body):
    (tmp_path / "Define.XML").write_text(DOCUMENT.format(body))
    adsl = read_define(find_define([tmp_path / "absent", tmp_path]))["ADSL"]
    assert (adsl.label, adsl.file, adsl.keys) == ("Subjects", "adsl.xpt", ["USUBJID", "SEX"])
    assert list(adsl.variables) == ["USUBJID", "SEX"]
    sex = adsl.variables["SEX"]
    assert (sex.label, sex.data_type, sex.length) == ("Sex", "text", 1)
    assert list(sex.code_list.decodes.items()) == [("M", None), ("F", "Female")]


@pytest.mark.parametrize(
    "text, fault",
    [
        ('<!DOCTYPE ODM [<!ENTITY a "b">]>' + DOCUMENT.format("&a;"), "declares XML entities"),
        ("<ODM><Study>", "not valid XML"),
        ("<html/>", "not Define-XML"),
        (DOCUMENT.format(VERSION_2.replace('OID="U" Name', 'OID="V" Name')), "`U`, which has no"),
    ],
)
def test_a_faulty_document_is_refused(tmp_path, text, fault):
    (tmp_path / "define.xml").write_text(text)
    with pytest.raises(InputError, match=fault):
        read_define(tmp_path / "define.xml")

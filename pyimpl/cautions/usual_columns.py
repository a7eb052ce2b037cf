"""The CDISC columns that cautions look at although the plan does not name them."""

ENDS = ("AENDTM", "AENDT", "AEENDTC", "AEENDTM", "AEENDT")
ANALYSIS_VALUE = "AVAL"
SDTM_RESULTS = tuple(f"{domain}STRESN" for domain in "EG FA FT IS LB PC QS RE RS TR VS".split())

# A reader that skips unnamed columns must keep these.
USUAL_COLUMNS = (*ENDS, ANALYSIS_VALUE, *SDTM_RESULTS)

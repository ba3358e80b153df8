"""The page that a searcher looks through after a flight."""

from ir_tracking.outputs.survey.survey_file import SurveyFile

__all__ = ["SurveyFile"]

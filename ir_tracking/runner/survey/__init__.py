"""From a drone's memory card to a list of places."""

from ir_tracking.runner.survey.surveying import SurveyResult, survey_cards

__all__ = ["SurveyResult", "survey_cards"]

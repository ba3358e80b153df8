"""Where a drone was, and where its camera pointed: from subtitles, a CSV file or a photograph."""

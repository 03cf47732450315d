"""All that reaches into Voila, Jupyter, anywidget or nbformat.

docs/architecture.md says what each patch mends or saves. The ones in JavaScript are an extension,
in the folder `jupyter`, which both JupyterLab and Voila load.
"""

from pathlib import Path

JUPYTER_FILES = Path(__file__).parent / "jupyter"
PATIENCE = JUPYTER_FILES / "labextensions" / "asrlab" / "static" / "patience.js"

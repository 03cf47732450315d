"""Mend how Voila renders a picture in a markdown cell."""

from nbconvert.filters.markdown_mistune import IPythonRenderer
from voila.exporter import VoilaMarkdownRenderer


class LinkedPictures(VoilaMarkdownRenderer):
    """Voila's own reads a picture's file without awaiting it, which in JupyterLab ends the page."""

    image = IPythonRenderer.image

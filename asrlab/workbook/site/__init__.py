"""The workbook as web pages: served by Voila or JupyterLab, or exported."""

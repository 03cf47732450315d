"""A JupyterHub for a class: `jupyterhub -f jupyterhub_config.py`. See hosting.md."""

import sys

c = get_config()  # noqa: F821 - JupyterHub defines it.

# Each user gets the dashboards and JupyterLab, on their own copy of the chapters.
c.Spawner.cmd = [sys.executable, "-m", "asrlab", "lab", "--hub", "~/asrlab-notebooks"]
c.Spawner.args = ["--cull-after", "1800"]
c.Spawner.default_url = "/voila/tree"
c.Spawner.http_timeout = 180  # A whole class starts at once.
# Threads would only fight over the cores. Corpora are shared, if ASRLAB_DATA names a folder.
c.Spawner.environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
c.Spawner.env_keep = ["PATH", "LANG", "ASRLAB_DATA"]

# Browsers allow the microphone only through HTTPS. So put your HTTPS proxy in front of this
# address, or listen on "https://:443/asrlab/" and set JupyterHub.ssl_key and JupyterHub.ssl_cert.
c.JupyterHub.bind_url = "http://127.0.0.1:8000/asrlab/"

# By default, users are accounts of this machine. Name those who may come in.
c.Authenticator.allowed_users = set()

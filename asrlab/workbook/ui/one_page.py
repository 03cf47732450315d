"""With this environment variable set, a kernel's widgets leave their scripts to the page."""

ONE_PAGE = "ASRLAB_ONE_PAGE"

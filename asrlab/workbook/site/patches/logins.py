"""Make the routes that only serve files ask for the login, as all the others do."""

from collections.abc import Iterator
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from tornado.routing import Rule, RuleRouter
from tornado.web import Application, HTTPError, RequestHandler, StaticFileHandler
from voila.static_file_handler import AllowListFileHandler

# Jupyter's own files lie elsewhere, and stay public for its login page.
GUARDED_FOLDERS = ("/voila/", "/lab/")


class LoginFirst(JupyterHandler):
    async def prepare(self, **_: Any) -> None:
        await super().prepare(_redirect_to_login=False)
        if not self.current_user:
            raise HTTPError(403)

    def write_error(self, status_code: int, **details: Any) -> None:
        RequestHandler.write_error(self, status_code)


class Harmless(LoginFirst):
    """For what is only read, and is nobody's work."""

    def check_xsrf_cookie(self) -> None:
        """A hub asks for this token with modules and fonts too, and a browser cannot add it."""


def rules(router: RuleRouter) -> Iterator[Rule]:
    for rule in router.rules:
        yield from rules(rule.target) if isinstance(rule.target, RuleRouter) else [rule]


def guard_files(app: Application) -> None:
    """Voila serves a learner's pictures, and its own files, to anyone who asks."""
    for rule in rules(app.default_router):
        handler, pattern = rule.target, rule.matcher.regex.pattern  # type: ignore[attr-defined]
        is_ours = any(folder in pattern for folder in GUARDED_FOLDERS)
        if is_ours and "/static/lab/" not in pattern and issubclass(handler, StaticFileHandler):
            guard = LoginFirst if issubclass(handler, AllowListFileHandler) else Harmless
            rule.target = type(handler.__name__, (guard, handler), {})

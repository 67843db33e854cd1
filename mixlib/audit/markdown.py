"""Jupyter's Markdown as HTML. Formulas become MathML: MathJax would come from the network."""

import re

from latex2mathml.converter import convert
from markupsafe import Markup, escape
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

TAG = re.compile(r"\\tag\{([^{}]*)\}")  # the number of an equation
ALIGNED = re.compile(r"\\(begin|end)\{(?:aligned|split)\}")


class Renderer(IPythonRenderer):
    def inline_math(self, body: str, display: str = "inline") -> str:
        try:
            formula = str(convert(ALIGNED.sub(r"\\\1{align*}", body), display=display))
        except Exception:  # the converter's errors share no base class
            return f"<code>{escape(body)}</code>"
        formula = re.sub("<mi>(?=(ln|log|exp)<)", '<mi class="function">', formula)
        return formula.replace("<math", f'<math alttext="{escape(body)}"', 1)

    def block_math(self, body: str) -> str:
        tags = TAG.findall(body)
        formula = self.inline_math(TAG.sub("", body), "block")
        number = f"<span>({escape(', '.join(tags))})</span>" if tags else ""
        return f'<span class="equation">{formula}{number}</span>'

    def latex_environment(self, name: str, body: str) -> str:
        if name.rstrip("*") == "equation":
            return self.block_math(body)
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")


def markdown(text: str, trusted: bool = False) -> Markup:
    """Markdown as HTML. Unless an author wrote it, tags in it stay text."""
    renderer = Renderer(escape=not trusted, exclude_anchor_links=True)
    html = MarkdownWithMath(renderer=renderer).render(text)
    return Markup(re.sub(r"(?s)<table.*?</table>", r'<div class="wide">\g<0></div>', html))

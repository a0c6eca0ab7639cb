"""An equation as plain text, LaTeX or MathML, in symbols or with numbers put in.

>>> equation = "C * t**2 * fy * (1 - CR * sqrt(r/t))"
>>> plain(equation, "Pn")
'Pn = C t² fy (1 − CR √(r/t))'
>>> plain(equation, values={"C": 20, "t": 1.5, "fy": "350 MPa", "CR": 0.1, "r": 3})
'20 × 1.5² × 350 MPa × (1 − 0.1 × √(3/1.5))'
>>> print(latex("(Pcrl/Py)**a", marked=["a"]))
\\left(\\frac{P_{\\mathrm{crl}}}{P_{\\mathrm{y}}}\\right)^{\\boxed{a}}
"""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from html import escape

from analytic.formulas.written.expression import COMPARISONS, Node, parse

Values = Mapping[str, float | str]

_GREEK = {
    name: unicodedata.lookup(
        f"GREEK {'CAPITAL' if name.istitle() else 'SMALL'} LETTER {name.upper().replace('MBDA', 'MDA')}"
    )
    for name in re.findall(
        r"\w+",
        "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi "
        "omega Gamma Delta Theta Lambda Sigma Phi Psi Omega",
    )
}
_GREEK_NAMES = {letter: name for name, letter in _GREEK.items()}
# How tightly each thing binds. An operand that binds less tightly than its place needs is bracketed.
_BRANCH, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(9)
_LATEX_TEXT = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX_TEXT |= {sign: f"\\{sign}" for sign in "&%$#_{}"}
_LATEX_TEXT |= {raised: f"$^{digit}$" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")} | {"⁻": "$^-$"}
_LATEX_TEXT |= {"°": r"$^\circ$", "<": "$<$", ">": "$>$", "|": "$|$", "–": "--", "−": "$-$"}
_LATEX_TEXT |= {"≤": r"$\le$", "≥": r"$\ge$", "×": r"$\times$", "√": r"$\surd$", "\n": " "}
_LATEX_TEXT |= {letter: f"$\\{name}$" for letter, name in _GREEK_NAMES.items()}


def plain(
    equation: str | Node, name: str = "", values: Values | None = None, marked: Collection[str] = ()
) -> str:
    """The equation as one line of text.

    Args:
        equation: its text, or its tree.
        name: its left-hand side, if it is to have one.
        values: numbers, or texts such as "1.5 mm", to show in place of these names or formula ids.
        marked: names to set off, such as the coefficients that a proposal changes.
    """
    return _Plain(values or {}, marked).equation(equation, name)


def latex(
    equation: str | Node, name: str = "", values: Values | None = None, marked: Collection[str] = ()
) -> str:
    """As `plain`, for LaTeX's mathematics mode with amsmath. What is marked is boxed."""
    return _Latex(values or {}, marked).equation(equation, name)


def mathml(
    equation: str | Node, name: str = "", values: Values | None = None, marked: Collection[str] = ()
) -> str:
    """As `plain`, in a <math> element with all text escaped. What is marked has the class "changed"."""
    return f'<math displaystyle="true">{_MathML(values or {}, marked).equation(equation, name)}</math>'


def latex_text(text: str) -> str:
    """Any text, such as a user's title or id, escaped for LaTeX's text mode."""
    return "".join(_LATEX_TEXT.get(each, each) for each in text)


def _parts(name: str) -> tuple[str, str]:
    """A name's letter and subscript: fy, CR, Pcr_shell, lambda_l. A word, such as span, stays whole."""
    head, *rest = name.split("_")
    word = head in _GREEK or (head.islower() and len(head) > (3 if head[0] == "f" else 2)) or len(head) > 5
    if greek := re.fullmatch(rf"({'|'.join(_GREEK)})([0-9]+)", head):
        head, rest = greek[1], [greek[2], *rest]
    elif not word:
        head, rest = head[:1], [head[1:], *rest]
    return _GREEK.get(head, head), ",".join(_GREEK.get(each, each) for each in rest if each)


@dataclass(frozen=True)
class _Set:
    """A piece that has been typeset. `numeric` ends say where a product needs its sign."""

    text: str
    binding: int = _ATOM
    numeric: tuple[bool, bool] = (False, False)


@dataclass
class _Plain:
    """Lays out a tree. The other two notations replace the templates, and the methods for the leaves."""

    values: Values
    marked: Collection[str]
    forms: Mapping[str, str] = field(init=False)

    def __post_init__(self) -> None:
        signs = {"-": "−", "times": "×", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
        self.forms = {
            op: f"{{}} {signs.get(op, op)} {{}}" for op in ("+", "-", "times", "and", "or", *COMPARISONS)
        } | {
            **{"beside": "{} {}", "neg": "−{}", "not": "not {}", "brackets": "({})", "list": "{}, {}"},
            **{"call": "{}{}", "abs": "|{}|", "marked": "[{}]", "unit": "{} {}"},
            **{"case": "{} if {}; ", "otherwise": "{} otherwise", "cases": "{}"},
        }

    def equation(self, equation: str | Node, name: str) -> str:
        right = self.set(parse(equation) if isinstance(equation, str) else equation).text
        return (
            self.forms["=="].format(
                self.set(Node("name", value=name)).text if name in self.marked else self.name(name), right
            )
            if name
            else right
        )

    def name(self, name: str) -> str:
        return _GREEK.get(name, name)

    def word(self, text: str) -> str:
        return text

    def number(self, digits: str) -> str:
        return digits.replace("-", "−")

    def fraction(self, top: _Set, bottom: _Set) -> _Set:
        return _Set(f"{self.within(top, _PRODUCT)}/{self.within(bottom, _POWER)}", _PRODUCT, top.numeric)

    def power(self, base: str, power: _Set) -> str:
        return base + {"2": "²", "3": "³"}.get(power.text, f"^{self.within(power, _ATOM)}")

    def root(self, inside: _Set) -> _Set:
        is_call = inside.text.endswith(")")
        return _Set(f"√({inside.text})" if is_call else f"√{self.within(inside, _ATOM)}", _POWER)

    def within(self, piece: _Set, binding: int) -> str:
        return piece.text if piece.binding >= binding else self.forms["brackets"].format(piece.text)

    def set(self, node: Node) -> _Set:
        op, forms = node.op, self.forms
        if not node.operands:
            return self._leaf(node)
        if op == "if":
            return self._cases(node)
        pieces = [self.set(each) for each in node.operands]
        first, last = pieces[0], pieces[-1]
        if op == "*":
            return self._product(node, first, last)
        if op == "/":
            return self.fraction(first, last)
        if op == "**":
            return _Set(self.power(self.within(first, _ATOM), last), _POWER, (first.numeric[0], False))
        if op == "sqrt":
            return self.root(first)
        if op == "abs":
            return _Set(forms[op].format(first.text))
        if op in ("neg", "not"):
            return _Set(forms[op].format(self.within(first, _PRODUCT)), _SUM if op == "neg" else _NOT)
        if op in forms:
            binding = {"or": _OR, "and": _AND, "+": _SUM, "-": _SUM}.get(op, _COMPARISON)
            others = (self.within(each, binding + 1) for each in pieces[1:])
            return _Set(self._joined(op, [self.within(first, binding), *others]), binding)
        inside = forms["brackets"].format(self._joined("list", [self.within(each, _OR) for each in pieces]))
        return _Set(forms["call"].format(self.word(op), inside))

    def _joined(self, form: str, texts: list[str]) -> str:
        text = texts[0]
        for other in texts[1:]:
            text = self.forms[form].format(text, other)
        return text

    def _product(self, node: Node, left: _Set, right: _Set) -> _Set:
        """Symbols stand side by side. A number after anything, or put in for a symbol, takes a sign."""
        put_in = any(each.op == "name" and each.value in self.values for each in node.walk())
        starts = right.numeric[0] and right.binding >= _PRODUCT
        form = "times" if put_in or starts or left.numeric[1] else "beside"
        texts = []
        for operand, piece in zip(node.operands, (left, right), strict=True):
            texts.append(self.within(piece, _POWER if operand.op == "/" else _PRODUCT))
        return _Set(self._joined(form, texts), _PRODUCT, (left.numeric[0], right.numeric[1]))

    def _cases(self, node: Node) -> _Set:
        lines = []
        while node.op == "if":
            condition, result, node = node.operands
            lines.append(
                self.forms["case"].format(self.within(self.set(result), _OR), self.set(condition).text)
            )
        lines.append(self.forms["otherwise"].format(self.set(node).text))
        return _Set(self.forms["cases"].format("".join(lines)), _BRANCH)

    def _leaf(self, node: Node) -> _Set:
        if node.op == "text":
            return _Set(self.word(node.value))
        if node.op == "number":
            digits, unit = node.written
            return (
                _Set(self.name("pi")) if digits == "pi" else self._quantity(digits or f"{node.value:g}", unit)
            )
        key = node.value if node.op == "name" else node.value[0]
        if (value := self.values.get(key)) is not None:
            shown = value if isinstance(value, str) else f"{float(f'{value:.5g}'):.12g}"
            digits, _, unit = shown.partition(" ")
            numeric = re.fullmatch(r"[-+]?[0-9.]+([eE][-+]?[0-9]+)?", digits)
            piece = self._quantity(digits, unit) if numeric else _Set(self.word(shown.replace("inf", "∞")))
        elif node.op == "name":
            piece = _Set(self.name(key))
        else:
            inside = self.forms["brackets"].format(self.word(key))
            piece = _Set(self.forms["call"].format(self.word(node.value[1]), inside))
        text = self.forms["marked"].format(piece.text) if key in self.marked else piece.text
        return _Set(text, piece.binding, piece.numeric)

    def _quantity(self, digits: str, unit: str) -> _Set:
        text = (
            self.forms["unit"].format(self.number(digits), self.word(unit)) if unit else self.number(digits)
        )
        binding = _SUM if digits.startswith("-") else _PRODUCT if unit or "e" in digits.lower() else _ATOM
        return _Set(text, binding, (True, bool(unit)))


class _Latex(_Plain):
    def __post_init__(self) -> None:
        signs = {"times": r"\times", "<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}
        signs |= {word: rf"\text{{{{ {word} }}}}" for word in ("and", "or")}
        self.forms = {
            op: f"{{}} {signs.get(op, op)} {{}}" for op in ("+", "-", "times", "and", "or", *COMPARISONS)
        } | {
            **{"beside": r"{}\,{}", "neg": "-{}", "not": r"\text{{not }} {}", "list": r"{},\ {}"},
            **{"brackets": r"\left({}\right)", "abs": r"\left|{}\right|", "call": "{}{}"},
            **{"marked": r"\boxed{{{}}}", "unit": r"{}\,{}", "case": r"{} & \text{{if }} {} \\ "},
            **{"otherwise": r"{} & \text{{otherwise}}", "cases": r"\begin{{cases}} {} \end{{cases}}"},
        }

    def name(self, name: str) -> str:
        letter, subscript = (
            "".join(f"{{\\{_GREEK_NAMES[each]}}}" if each in _GREEK_NAMES else each for each in part)
            for part in _parts(name)
        )
        letter = rf"\mathrm{{{letter}}}" if len(_parts(name)[0]) > 1 else letter
        return rf"{letter}_{{\mathrm{{{subscript}}}}}" if subscript else letter

    def word(self, text: str) -> str:
        return r"\infty" if text == "∞" else rf"\text{{{latex_text(text)}}}"

    def number(self, digits: str) -> str:
        mantissa, _, power = digits.lower().partition("e")
        return rf"{mantissa} \times 10^{{{int(power)}}}" if power else mantissa

    def fraction(self, top: _Set, bottom: _Set) -> _Set:
        return _Set(rf"\frac{{{top.text}}}{{{bottom.text}}}", _POWER, (top.numeric[0], False))

    def power(self, base: str, power: _Set) -> str:
        return f"{base}^{{{power.text}}}"

    def root(self, inside: _Set) -> _Set:
        return _Set(rf"\sqrt{{{inside.text}}}", _POWER)


class _MathML(_Plain):
    """Every piece is one element, so that it can be an operand of another."""

    def __post_init__(self) -> None:
        signs = {"-": "−", "times": "×", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "list": ","}
        gap = '<mspace width="0.17em"></mspace>'
        rows = {
            op: f"{{}}<mo>{escape(signs.get(op, op))}</mo>{{}}"
            for op in ("+", "-", "times", "and", "or", "list", *COMPARISONS)
        } | {
            **{"beside": f"{{}}{gap}{{}}", "unit": f"{{}}{gap}{{}}", "call": "{}{}"},
            **{"neg": "<mo>−</mo>{}", "not": "<mo>not</mo>{}"},
            **{"brackets": "<mo>(</mo>{}<mo>)</mo>", "abs": "<mo>|</mo>{}<mo>|</mo>"},
            "cases": '<mo>{{</mo><mtable displaystyle="true">{}</mtable>',
        }
        cell = '<mtd style="text-align: left">'
        self.forms = {op: f"<mrow>{row}</mrow>" for op, row in rows.items()} | {
            "marked": '<mrow class="changed">{}</mrow>',
            "case": f"<mtr>{cell}{{}}</mtd>{cell}<mtext>if&#160;</mtext>{{}}</mtd></mtr>",
            "otherwise": f"<mtr>{cell}{{}}</mtd>{cell}<mtext>otherwise</mtext></mtd></mtr>",
        }

    def name(self, name: str) -> str:
        letter, subscript = map(escape, _parts(name))
        return (
            f"<msub><mi>{letter}</mi><mtext>{subscript}</mtext></msub>" if subscript else f"<mi>{letter}</mi>"
        )

    def word(self, text: str) -> str:
        return f"<mtext>{escape(text)}</mtext>"

    def number(self, digits: str) -> str:
        mantissa, _, power = digits.lower().partition("e")
        text = f"<mn>{super().number(mantissa)}</mn>"
        if not power:
            return text
        return self.forms["times"].format(text, f"<msup><mn>10</mn>{self.number(str(int(power)))}</msup>")

    def fraction(self, top: _Set, bottom: _Set) -> _Set:
        return _Set(f"<mfrac>{top.text}{bottom.text}</mfrac>", _POWER, (top.numeric[0], False))

    def power(self, base: str, power: _Set) -> str:
        return f"<msup>{base}{power.text}</msup>"

    def root(self, inside: _Set) -> _Set:
        return _Set(f"<msqrt>{inside.text}</msqrt>", _POWER)

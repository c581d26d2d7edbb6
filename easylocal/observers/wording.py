"""Numbers as people read them."""

__all__ = ["cost_text", "number_text"]


def number_text(number: float) -> str:
    """Write a whole number in full, and any other without the noise in its last digits."""
    return str(int(number)) if number % 1 == 0 and abs(number) < 1e21 else f"{number:.10g}"


def cost_text(cost: float, violations: float) -> str:
    text = f"cost {number_text(cost)}"
    return f"{text}, violations {number_text(violations)}" if violations else text

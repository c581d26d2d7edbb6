"""The text of one LLVM function, as it is being written."""

import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

__all__ = ["UNLIKELY", "ZERO", "Block", "Builder", "double"]

ZERO = {"i1": "false", "i64": "0", "double": "0.0", "ptr": "null"}
UNLIKELY = '!prof !{!"branch_weights", i32 1, i32 100000}'
_LIKELY = '!prof !{!"branch_weights", i32 100000, i32 1}'


def double(value: float) -> str:
    """Spell a float exactly."""
    return "0x" + struct.pack(">d", value).hex().upper()


class Block:
    """A basic block. It can be left open, and finished once a type is known."""

    __slots__ = ("is_closed", "label", "lines")

    def __init__(self, label: str) -> None:
        self.label = label
        self.lines: list[str] = []
        self.is_closed = False


class Builder:
    """Appends instructions to `block`.

    With `has_frame`, variables lie in the memory at %frame, where they outlast a return.
    """

    def __init__(self, *, has_frame: bool = False) -> None:
        self.frame_words = 2  # a generator's function, and where it goes on
        self._has_frame = has_frame
        self._registers = 0
        self._blocks: list[Block] = []
        self._slots: list[str] = []
        self.block = self.new_block()

    def new_block(self) -> Block:
        self._blocks.append(Block(f"%b{len(self._blocks)}"))
        return self._blocks[-1]

    def register(self) -> str:
        self._registers += 1
        return f"%r{self._registers}"

    def emit(self, instruction: str) -> str:
        """Append an instruction, and return the register of its result."""
        self._registers += 1
        self.block.lines.append(f"%r{self._registers} = {instruction}")
        return f"%r{self._registers}"

    def do(self, instruction: str) -> None:
        """Append an instruction that has no result."""
        self.block.lines.append(instruction)

    def close(self, instruction: str) -> None:
        """End the block."""
        self.block.lines.append(instruction)
        self.block.is_closed = True

    def jump(self, target: Block) -> None:
        self.close(f"br label {target.label}")

    def branch(self, condition: str, yes: Block, no: Block, *, likely: bool | None = None) -> None:
        weights = "" if likely is None else f", {_LIKELY if likely else UNLIKELY}"
        self.close(f"br i1 {condition}, label {yes.label}, label {no.label}{weights}")

    def switch(self, position: str, targets: Sequence[Block]) -> None:
        """Jump to the target at `position`, which is known to be one of them."""
        cases = " ".join(f"i64 {n}, label {target.label}" for n, target in enumerate(targets[:-1]))
        self.close(f"switch i64 {position}, label {targets[-1].label} [{cases}]")

    def select(self, condition: str, word: str, yes: str, no: str) -> str:
        return self.emit(f"select i1 {condition}, {word} {yes}, {word} {no}")

    def phi(self, word: str, sources: Sequence[tuple[str, Block]]) -> str:
        listed = ", ".join(f"[{operand}, {block.label}]" for operand, block in sources)
        return self.emit(f"phi {word} {listed}")

    def offset(self, pointer: str, words: int | str) -> str:
        """Return the address so many words after `pointer`."""
        if words == 0:
            return pointer
        return self.emit(f"getelementptr inbounds i64, ptr {pointer}, i64 {words}")

    def slot(self, word: str) -> str:
        """Return the address of a new variable."""
        if not self._has_frame:
            return self.stack_slot(word)
        name = self.register()
        self._slots.append(f"{name} = getelementptr i64, ptr %frame, i64 {self.frame_words}")
        self.frame_words += 1
        return name

    def stack_slot(self, word: str) -> str:
        """Return the address of a new variable on the machine stack."""
        name = self.register()
        self._slots.append(f"{name} = alloca {word}")
        return name

    @contextmanager
    def at(self, block: Block) -> Iterator[None]:
        """Meanwhile, append to `block`."""
        current, self.block = self.block, block
        try:
            yield
        finally:
            self.block = current

    def repeat(self, count: str, body: Callable[[str], object]) -> None:
        """Emit a loop whose `body` is given the counter, from 0 to `count` less one."""
        before, head, inside, after = self.block, *(self.new_block() for _ in range(3))
        self.jump(head)
        self.block, counter, following = head, self.register(), self.register()
        self.branch(self.emit(f"icmp slt i64 {counter}, {count}"), inside, after)
        self.block = inside
        sources = f"[0, {before.label}]"
        try:
            body(counter)
            self.do(f"{following} = add nsw i64 {counter}, 1")
            sources += f", [{following}, {self.block.label}]"
            self.jump(head)
        finally:
            head.lines.insert(0, f"{counter} = phi i64 {sources}")
        self.block = after

    def text(self) -> str:
        """Return the function's body."""
        lines = ["entry:", *self._slots, "br label %b0"]
        for block in self._blocks:
            lines += (f"{block.label[1:]}:", *block.lines)
            if not block.is_closed:
                lines.append("unreachable")
        return "\n".join(lines)

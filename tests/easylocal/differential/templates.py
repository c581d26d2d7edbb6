"""What functions are made of. Semicolons separate the templates of one type.

In a template, `$int` is an expression of that type, and `$int~e` is one that may also use the
integer `e`. `@int` is a variable of that type, and backquotes hold words of which one is chosen.
Whatever sets a size is `$small`, and each loop burns `fuel`, so that every function ends soon.
"""

import re

IMPORTS = """
import bisect, copy, dataclasses, functools, heapq, itertools, math, operator
from tests.easylocal.differential.prelude import *
"""

_LEAVES = {
    "int": "@int; @int; @int; `0 1 2 3 7 8 16 -1 -2 -5`; `1 2 3 5 2147483648 9007199254740993`",
    "small": "n; `0 1 2 3`",
    "index": "n; `0 1 2 -1 -2`",
    "bound": "n; -n; `None None 0 1 2 -1 -3 9 -9`",
    "slice": "$bound:$bound; $bound:$bound:`2 -1 -2 3 n+1`; ::-1; 1:; :-1",
    "float": "@float; @float; `0.5 -0.0 2.5 -1.5 0.1 3.0 1e16 math.inf`",
    "bool": "flag; @int `< == >=` @int",
    "scalar": "i8; u8; u64; f32; a[$index]; af[$index]; m[$index, $index]",
    "number": "$int; $float; $bool; $scalar",
    "optional": "box.limit; d.get(@int)",
    "text": "word; `'a' 'ab' '' 'c'`",
    "enum": "Level.`LOW MID HIGH`; Colour.`RED BLUE`; Shift.`DAY NIGHT`",
    "list": "@list",
    "floats": "fs",
    "pair": "pair; (@int, @int)",
    "tuple": "$pair; tuple(@list)",
    "point": "Point(@int, @int)",
    "jobs": "[Job(e % 3, e) for e in @list]",
    "set": "@set",
    "dict": "d",
    "counter": "tally",
    "deque": "q",
    "items": "@list; @list; @set; d; q; range($small)",
    "iterator": "iter($items)",
    "pairs": "d.items(); enumerate($items)",
    "key": "abs; operator.neg; lambda e: e % 3",
    "vector": "@vector",
    "mask": "@vector `> == <=` $small",
    "matrix": "m",
    "other": "groups; rows; box",
}

_EXPRESSIONS = {
    "int": """
        $int `+ - * + - * // % & | ^` $int; $int `+ - * // %` $int; $int `<< >> **` $small;
        `- ~ + abs`($int); `min max math.gcd`($int, $int); pow($int, $small, $int); hash($tuple);
        `int round math.floor math.ceil math.trunc`($float); round($int, -$small); int($number);
        $int.`bit_length bit_count`(); $bool + $bool; $int if $bool else $int; $int `and or` $int;
        $optional or $int; $list[$index]; $tuple[$index]; $deque[$index]; rows[$index][$index];
        len($list); len($set); len($text); $list.`count index`($int); ord($text[$index]);
        `sum min max math.prod`($items); `min max`($items, key=$key, default=$int);
        next($iterator, $int); next($iterator); functools.reduce(lambda e, f: $int~e~f, $items, 1);
        $dict.get($int, $int); d.`pop setdefault`($int, $int); $dict[$int]; $counter[$int];
        @list.pop(); @set.pop(); q.`pop popleft`(); heapq.heappop(@list); $counter.total();
        heapq.`heapreplace heappushpop`(@list, $int); bisect.`bisect_left bisect`($list, $int);
        box.`value size bump()`; box.bump(by=$int); pair.`left right`; $point.row; hash($int);
        fibonacci($small); `min max`($jobs).`name cost()`; (lambda e, f=$int: $int~e~f)($int);
        Level.`MID HIGH` * $int; int(rng.integers($int, 20)); int(rng.choice($list))""",
    "small": "$int % 4; len($list) % 5; n + 1",
    "index": "$int % 3; -($int % 3); $int; $bool + 0; a[n] % 2",
    "float": """
        $float `+ - * / // %` $float; $float `+ - * / // %` $int; $int `+ / * %` $float;
        $int / $int; $float ** $index; abs($float) ** $float; `- abs`($float); float($number);
        round($float, $index); `min max math.copysign math.hypot math.fmod math.pow`($float, y);
        math.`sqrt log exp sin tanh log2 fabs`(abs($float)); math.dist($pair, $pair);
        `sum min max math.fsum`($floats) + 0.0; $float if $bool else $float; rng.random();
        rng.`uniform normal`(y, 10.0); $floats[$index]""",
    "bool": """
        $int `< <= == != > >=` $int; $number `< <= == != > >=` $number; $int < $int <= $float;
        $bool `and or & | ^` $bool; not $any; bool($number); $int in $items; $int not in $items;
        $optional is None; $optional == $int; $list `< == >=` $list; $tuple `< == != >=` $tuple;
        $text `< == in >=` $text; $text.startswith($text); $set `< <= == >=` $set; $dict == $dict;
        $set.`isdisjoint issubset issuperset`($items); $point `< == >=` $point; $list is $list;
        $enum `== is !=` $enum; $enum == $int; $enum == $text; Job($int, 0) in $jobs;
        `any all`($bool~e for e in $items); math.`isnan isinf isfinite`($float); $pair in $pairs;
        math.isclose($float, $float); isinstance($number, `int float bool np.integer`);
        $float in $list; bool($mask.`any all`()); np.array_equal($vector, $vector)""",
    "scalar": """
        $scalar `+ - * // % /` $scalar; $scalar `+ - * // %` $small; $int `+ - *` $scalar;
        $scalar `+ * /` $float; `i8 u8 u64 a[n]` `& | ^ << >> **` `i8 u8 n 3`; `- abs`($scalar);
        np.`int8 uint8 int32 int64 uint64 float32 float64`($number); $vector[$index];
        $vector.`sum min max argmin argmax mean prod`(); $matrix.`sum max argmin`();
        $matrix.flat[$index]; $matrix[$index][$index]; np.dot($vector, $vector); sum($vector);
        np.count_nonzero($mask); np.`minimum maximum`($scalar, $scalar); rng.choice($vector)""",
    "number": """
        $int; $float; $scalar; $number if $bool else $number; $number `+ - * / // %` $number;
        `min max`($number, $number); `abs round`($number); $number or $number;
        [$int, $float, $bool][$index]; sum([$int, $float, $int])""",
    "optional": "$int if $bool else None; $dict.get($int); max($items, default=None)",
    "text": """
        $text + $text; $text[$slice]; $text[$index]; f'{@int}:{@float:.2f}{word!r:>6}';
        str($int); $text.upper(); '-'.join(str(e) for e in $items); $enum.name; max($text, word)""",
    "enum": "Level($int % 2); Colour($small); $enum if $bool else $enum; list(Colour)[$index]",
    "list": """
        [$int, $int, $int]; `list sorted`($items); sorted($items, key=$key, reverse=$bool);
        $list[$slice]; $list + $list; $list * $small; $list.copy(); [*$items, $int]; rows[$index];
        [$int~e for e in $items]; [$int~e for e in $items if $bool~e]; groups[$int]; box.items;
        [$int~e~f for e, f in $pairs]; [e - f for e in $items for f in range(e % 3)];
        heapq.`nsmallest nlargest`($small, $items); [job.name for job in sorted($jobs)];
        [call() for call in [lambda: e for e in $items]]; $list if $bool else $list""",
    "floats": "[$float~e for e in $items]; sorted($floats); $floats[$slice]; [$float, $float]",
    "pair": """
        ($int, $int); divmod($int, $int); Pair($int); pair._replace(right=$int); d.popitem();
        `min max`($pairs); $pair[::-1]; Pair(*$pair)""",
    "tuple": "$pair; tuple($items); $tuple + $tuple; $tuple[$slice]; (*$items, $int); $pair * 2",
    "point": "Point(*$pair); dataclasses.replace($point, row=$int); max($point, $point)",
    "jobs": "[Job(e, $int~e) if e % 2 else Rush(e, 1) for e in $items]; sorted($jobs)[::-1]",
    "set": """
        set($items); {$int, $int, $int}; {$int~e * 8 for e in $items}; $set `| & - ^` $set;
        $set.`union intersection difference symmetric_difference`($items); $set.copy();
        set(frozenset($items) `| & - ^` $set); copy.`copy deepcopy`($set); {0, 8, 16, 32, 1}""",
    "dict": """
        {$int: $int, $int: $int}; {$int~e: $int~e for e in $items}; dict($pairs); $dict | $dict;
        dict.fromkeys($items, $int); $dict.copy(); {**$dict, $int: $int}; dict($counter)""",
    "counter": "Counter($items); $counter `+ -` $counter; $counter.copy()",
    "deque": "deque($items); deque($items, maxlen=$small); $deque.copy()",
    "items": """
        $list; $set; $iterator; $iterator; $tuple; $deque; $dict.`keys values`(); frozenset($items);
        range($index % 5, $small * 3, `1 2 3`); range($small, -3, `-1 -2`)""",
    "iterator": """
        ($int~e for e in $items); (e for e in $items if $bool~e); map($key, $items); iter($items);
        `filter itertools.takewhile itertools.dropwhile`(lambda e: $bool~e, $items);
        reversed($list); reversed($dict); reversed($deque); countdown($small); $counter.elements();
        itertools.`chain compress`($items, $items); itertools.accumulate($items);
        itertools.islice($items, $small, `None 5`, `1 2`); itertools.chain.from_iterable(rows);
        itertools.starmap(operator.sub, $pairs); itertools.islice(itertools.cycle($items), 7)""",
    "pairs": """
        zip($items, $items); zip($items, $items, strict=$bool); enumerate($items, $int);
        $dict.items(); itertools.pairwise($items); itertools.product($list[:3], $items);
        itertools.`combinations permutations`($list[:4], 2); $counter.most_common($small);
        itertools.zip_longest($items, $items, fillvalue=$int); set($pairs); sorted($pairs);
        ((e, len(list(run))) for e, run in itertools.groupby($items, $key))""",
    "key": "lambda e: $int~e; functools.partial(max, $int)",
    "vector": """
        $vector `+ - * // % /` $vector; $vector `+ - * // %` $number; $small - $vector;
        `- abs np.sort np.cumsum np.flip np.zeros_like np.sign np.argsort`($vector);
        $vector.astype(`np.int8 np.int64 np.uint8 float np.float32`); $vector.copy();
        np.where($mask, $vector, $number); np.`minimum maximum`($vector, $vector); $vector[::-1];
        np.roll($vector, $index); np.clip($vector, 0, $small); np.full(6, $number); np.arange(6);
        $vector[rng.permutation(6)]; rng.integers(0, 9, 6); np.resize($vector, 6)""",
    "mask": "$vector `< == >=` $vector; $mask `& | ^` $mask; ~$mask; $vector > $number",
    "matrix": """
        $matrix.T; $matrix `+ - *` $matrix; $matrix `+ * //` $number; $matrix[::-1, :];
        $matrix - m[$index]; $matrix.copy(); np.arange(16).reshape(4, 4); $matrix @ m;
        np.zeros((4, 4), `float np.int8`); np.where($matrix > $small, m, $int)""",
    "other": """
        $vector[$slice]; $vector[$mask]; $vector[[$index, $index]]; $matrix[$slice, $slice];
        $matrix[:, $index]; $matrix[m > $int]; $matrix.`sum min max argmax`(axis=`0 1`);
        $matrix.`ravel flatten tolist`(); np.array($list); np.`diff unique flatnonzero`($vector);
        np.concatenate(($vector, $vector)); np.append($vector, $number); $vector.tolist();
        np.delete($vector, $index); rng.choice(9, $small, replace=$bool); rng.permutation($list);
        divmod($number, $number); list($pairs); list($items); frozenset($items); [$number, $number];
        {$number, $number, $number}; {$number: 1, $number: 2}; {$point, $point, $point};
        {$text, $text, $enum}; {$tuple, $tuple}; sorted([$number, $number, $number]); set($floats);
        copy.`copy deepcopy`(`rows box groups [xs,ys,xs]`); Box($int, $list, $optional);
        [$list] * 2; d.keys() `& | -` $set""",
}

_STATEMENTS = """
    @int = $int; @int `+= -= *= //= %= ^=` $int; @float = $float; @float `+= *= /=` $float;
    @int, @int = $pair; @int, *ys = $items; @list = $list; @set = $set; rows[$index] = $list;
    @list[$index] `= += -=` $int; xs[$index], xs[$index] = xs[$index], $int; del @list[$index];
    @list[$slice] = $items; del @list[$slice]; @list.`append remove`($int); @list += $list;
    @list.insert($int, $int); @list.extend(itertools.islice($items, 9)); @list.pop($index);
    @list.`reverse sort clear`(); ys.sort(key=`abs operator.neg`, reverse=$bool); fs.append($float);
    rows[$index].append($int); rows.`sort reverse`(); heapq.heapify(@list); rng.shuffle(@list);
    `heapq.heappush bisect.insort`(@list, $int); @set.`add add discard remove`($int);
    @set `|= &= -= ^=` $set; @set.`difference_update intersection_update`($items);
    @set.`update symmetric_difference_update`($list); d[$int] = $int; del d[$int]; d |= $dict;
    d.update($pairs); tally[$int] `+= -=` $int; tally.`update subtract`($list); q.rotate($int);
    groups[$int].append($int); q.`append appendleft remove`($int); q.`extend extendleft`($list);
    q[$index] = $int; box.limit = $optional; box.value += $int; box.items = $list;
    @vector[$index] `= +=` $number; @vector[$slice] = $small; @vector[1:] `= +=` @vector[:-1];
    @vector[:] = $vector; @vector[$mask] `= +=` $small; @vector[[$index, $index]] += 1;
    @vector `+= -= *=` `a8 n 2`; af `+= *=` $vector; m[$index, $index] `= -=` $int; a.sort();
    m[:, $index] = m[$index]; m[$slice, $slice] `= *=` $small; m[:] = $matrix; rng.shuffle(a);
    m.flat[$index] = $int; m[[0, n]] = m[[n, 0]]; @vector.fill($small); assert $bool or flag"""

_COMPOUNDS = """
if $bool:
    $block
else:
    $block;
if $bool:
    late# = $any
$block
kept = late#;
mixed# = $number
if $bool:
    mixed# = $number
kept = mixed# `+ * // <` $number;
if (found# := $optional) is not None:
    @int += found#;
for e in $items:
    if (fuel := fuel - 1) < 0:
        break
    $block~e
else:
    $block;
for e, f in $pairs:
    if $bool~e~f:
        continue
    if (fuel := fuel - 1) < 0:
        break
    $block~e~f;
while fuel > 0 and $bool:
    fuel -= 1
    $block;
try:
    $block
except `LookupError ValueError ArithmeticError Exception`:
    $block;
for _ in range(2):
    try:
        $block
        if $bool:
            `break continue raise(ValueError)`
    except (IndexError, KeyError):
        @int = $int
    else:
        @int += 1
    finally:
        $block;
match $any:
    case 0 | 1 | None | 'a' | Level.HIGH:
        $block
    case Point(row=e) | Pair(e, 1) if e > 0:
        @int = e
    case [_, *rest#]:
        kept = len(rest#)
    case float() | bool():
        kept = 'scalar';
lazy# = $iterator
@int = next(lazy#, 0)
$block
kept = list(lazy#), list(lazy#);
view# = @vector[$slice]
$block
view# += 1
kept = view#;
def change#(e):
    nonlocal i
    i += $int~e
    return i
j = change#($int) - i + change#(1);
def produce#():
    for e in $items:
        if $bool~e:
            yield $int~e
    yield from $items
kept = list(zip(produce#(), $items));
kept = $any"""


def _split(table):
    return [template.strip() for template in re.split(r";\s", table)]


LEAVES = {kind: _split(table) for kind, table in _LEAVES.items()}
EXPRESSIONS = {kind: _split(table) for kind, table in _EXPRESSIONS.items()}
STATEMENTS = _split(_STATEMENTS)
COMPOUNDS = _split(_COMPOUNDS)
"""In these, `#` is a number that makes a name unique, and `kept` is a part of the result."""
VALUES = [kind for kind in EXPRESSIONS if kind not in ("items", "iterator", "pairs", "key")]
"""The types that `$any` stands for, which a function can return."""
VARIABLES = {
    "int": ["i", "j"],
    "float": ["x", "y"],
    "list": ["xs", "ys"],
    "set": ["s", "t"],
    "vector": ["a", "a8", "au", "af"],
}

# Runs every kind of node often enough for Graal to compile it.
let
  fib = n: if n < 2 then n else fib (n - 1) + fib (n - 2);
  sum = builtins.foldl' builtins.add 0;
  times = count: f: sum (builtins.genList f count);

  sets = { a, b ? 1, ... }@all:
    let merged = all // { ${"c${toString b}"} = 2; } // rec { d = e; e = a; };
    in with merged; assert d == a -> !(merged ? f); if a / 2 * 2 == a then c1 else merged.f or 1;
  lists = i: builtins.length ([ i ] ++ [ "${toString i}" (/a + "/b") ] ++ [ 0.5 ]) + builtins.head [ (i * 4) ];
  loops = i: with builtins; foldl' (a: b: a + b) 0 (concatMap (n: [ n ]) (filter (n: any (m: m == n) [ 1 i ]) [ 1 2 ])) * 0;
  caught = i: if (builtins.tryEval (throw "no ${toString i}")).success || "a" > "b" then 0 else 1;
in
[ (fib 20) (times 1000 (a: sets { inherit a; })) (times 1000 lists + times 1000 loops) (times 1000 caught) ]

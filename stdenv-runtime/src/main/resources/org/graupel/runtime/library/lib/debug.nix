# Tracing, and a small test runner.
lib:
let
  cut =
    depth: value:
    let
      dots = text: { val = null; __pretty = _: text; };
    in
    if builtins.isList value then
      if depth == 0 then dots "[…]" else map (cut (depth - 1)) value
    else if builtins.isAttrs value then
      if depth == 0 then dots "{…}" else builtins.mapAttrs (_: cut (depth - 1)) value
    else
      value;
in
rec {
  inherit (builtins) trace;
  traceIf = condition: message: value: if condition then trace message value else value;
  traceValFn = f: value: trace (f value) value;
  traceVal = traceValFn lib.id;
  traceSeq = shown: trace (builtins.deepSeq shown shown);
  traceSeqN = depth: shown: trace (lib.generators.toPretty { allowPrettyValues = true; } (cut depth shown));
  traceValSeqFn = f: value: traceSeq (f value) value;
  traceValSeq = traceValSeqFn lib.id;
  traceValSeqN = depth: value: traceSeqN depth value value;

  # Returns the tests that fail.
  runTests =
    tests:
    builtins.concatMap (
      name:
      let
        inherit (tests.${name}) expr expected;
      in
      lib.optional (expr != expected) { inherit name expected; result = expr; }
    ) (tests.tests or (builtins.filter (lib.hasPrefix "test") (builtins.attrNames tests)));
}

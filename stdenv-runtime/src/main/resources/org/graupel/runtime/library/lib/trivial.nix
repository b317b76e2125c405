# Functions on functions, numbers and Booleans.
lib: rec {
  inherit (builtins)
    add addErrorContext bitAnd bitOr bitXor ceil deepSeq div floor fromTOML genericClosure isBool isFloat isInt
    lessThan mul pathExists readDir readFile seq sub trace unsafeGetAttrPos warn;

  id = value: value;
  const = value: _: value;
  flip = f: a: b: f b a;
  pipe = builtins.foldl' (value: f: f value);
  concat = a: b: a ++ b;
  mergeAttrs = a: b: a // b;
  and = a: b: a && b;
  "or" = a: b: a || b;
  xor = a: b: !a != !b;
  bitNot = number: -1 - number;
  boolToString = flag: if flag then "true" else "false";
  boolToYesNo = flag: if flag then "yes" else "no";
  defaultTo = default: value: if value == null then default else value;
  mapNullable = f: value: if value == null then null else f value;

  min = a: b: if a < b then a else b;
  max = a: b: if a > b then a else b;
  mod = a: b: a - a / b * b;
  compare = a: b: if a < b then -1 else if b < a then 1 else 0;

  toBaseDigits =
    base: number:
    assert base >= 2 && number >= 0;
    if number < base then [ number ] else toBaseDigits base (number / base) ++ [ (mod number base) ];
  toHexString = number: lib.concatMapStrings (digit: builtins.substring digit 1 "0123456789ABCDEF") (toBaseDigits 16 number);
  fromHexString =
    text:
    let
      digits = builtins.match "(0x)?([[:xdigit:]]+)" text;
    in
    if digits == null then throw "fromHexString: '${text}' is not a hexadecimal number" else (fromTOML "n = 0x${lib.last digits}").n;

  importJSON = path: builtins.fromJSON (readFile path);
  importTOML = path: fromTOML (readFile path);
  inNixShell = builtins.getEnv "IN_NIX_SHELL" != "";
  inPureEvalMode = !(builtins ? currentSystem);

  # The release of Nixpkgs whose interfaces are followed.
  release = "25.11";
  version = "${release}-graupel";

  info = message: trace "INFO: ${message}";
  warnIf = condition: message: if condition then warn message else id;
  warnIfNot = condition: warnIf (!condition);
  showWarnings = messages: value: lib.foldr warn value messages;
  throwIf = condition: message: if condition then throw message else id;
  throwIfNot = condition: throwIf (!condition);

  isFunction = value: builtins.isFunction value || value ? __functor && isFunction (value.__functor value);
  functionArgs = f: if f ? __functor then f.__functionArgs or (functionArgs (f.__functor f)) else builtins.functionArgs f;
  setFunctionArgs = f: arguments: { __functor = _: f; __functionArgs = arguments; };
  mirrorFunctionArgs = model: f: setFunctionArgs f (functionArgs model);
  toFunction = value: if isFunction value then value else _: value;
}

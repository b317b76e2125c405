# What the AOT cache is trained on: a little of everything that commands do.
{
  size ? 200,
  title ? "training",
}:
let
  inherit (builtins) genList listToAttrs mapAttrs;
  fix = f: let self = f self; in self;
  numbers = genList (n: n * 7 - n / 2) size;
  table = listToAttrs (map (n: { name = "n${toString n}"; value = n; }) numbers);
  fibonacci = n: if n < 2 then n else fibonacci (n - 1) + fibonacci (n - 2);
  json = builtins.toJSON { inherit table; ratio = 1.5; list = [ null true title ]; };
  note = builtins.toFile "note" title;
in
fix (self: {
  values = with builtins; rec {
    hot = assert size > 0 && !(title == "") || false; fibonacci 20;
    sum = foldl' (a: b: a + b) 0 (attrValues (mapAttrs (_: n: n + 1) table));
    sorted = sort lessThan (filter (n: bitAnd n 1 != 0) (concatMap (n: [ n (-n) ]) numbers));
    merged = removeAttrs (table // { ${title} = sum; }) [ "n0" ] ? training.deeper;
    groups = attrNames (groupBy (n: toString (n / 100)) numbers) ++ catAttrs "a" [ { a = 1; } ];
    zipped = zipAttrsWith (_: length) [ table (intersectAttrs table table) ];
    parsed = [ (fromJSON json).ratio (fromTOML "[a]\nb = 1").a.b (parseDrvName "a-1.0") ];
    text = replaceStrings [ "a" ] [ "b" ] (concatStringsSep ", " [ (substring 0 3 json) (typeOf hot) ]);
    matched = [ (match "([a-z]+)(.*)" title) (split "i" title) (compareVersions "1.2" "1.10") ];
    hashed = hashString "sha256" ''
      ${readFile ./commands} ${toString (stringLength json)}
    '';
    files = [ (readDir ./.) (pathExists (./. + "/absent")) (baseNameOf ./commands) (getEnv "HOME") ];
    caught = (tryEval (throw "caught")).success or (functionArgs import);
    closure = genericClosure { startSet = [ { key = 0; } ]; operator = _: [ ]; };
    paths = [ self.package.drvPath self.package.outPath self.fixed.outPath self.bundled.drvPath ];
  };
  package = derivation {
    name = title;
    system = builtins.currentSystem;
    builder = "/bin/sh";
    args = [ "-c" "echo building; echo ${note} > $out; echo $out > $dev" ];
    outputs = [ "out" "dev" ];
    source = builtins.path { path = ./commands; filter = _: _: true; };
  };
  fixed = derivation {
    name = "fixed";
    system = builtins.currentSystem;
    builder = "/bin/sh";
    __structuredAttrs = true;
    outputHashAlgo = "sha256";
    outputHash = builtins.hashString "sha256" title;
  };
  bundled = (import <graupel> { }).stdenv.mkDerivation { name = title; src = ./commands; };
  failing = builtins.addErrorContext "while training" self.valeus;
})

# The module system. `lib` is the bundled one, or that of Nixpkgs, which must give the same answers.
{ lib }:
with lib;
let
  configOf = modules: (evalModules { inherit modules; }).config;
  merged = type: values: (configOf ([ { options.a = mkOption { inherit type; }; } ] ++ map (a: { inherit a; }) values)).a;
  is = expr: expected: { inherit expr expected; };
  throws = value: is (builtins.tryEval (builtins.deepSeq value true)).success false;

  host = types.submodule (
    { name, config, ... }:
    {
      options.port = mkOption { type = types.port; default = 80; };
      options.url = mkOption { default = "${name}:${toString config.port}"; };
    }
  );
  numbers = { options.a = mkOption { type = types.listOf types.int; }; };
  keyed = { key = "one"; a = [ 1 ]; };
in
{
  testLaterModulesComeFirst = is (merged (types.listOf types.int) [ [ 1 ] [ 2 3 ] ]) [ 2 3 1 ];
  testImportsGoBreadthFirst = is (configOf [ numbers { a = [ 1 ]; imports = [ { a = [ 2 ]; } ]; } { a = [ 3 ]; } ]).a [ 2 3 1 ];
  testOrder = is (merged types.lines [ (mkAfter "z") "m" (mkBefore "a") (mkOrder 600 "b") ]) "a\nb\nm\nz";
  testPriorities = is (map (merged types.int) [ [ (mkDefault 1) 2 ] [ 2 (mkForce 3) ] [ (mkOptionDefault 4) (mkDefault 5) ] ]) [ 2 3 5 ];
  testALoserIsNotEvaluated = is (merged types.int [ (mkDefault (throw "no")) 1 ]) 1;
  testConditionsAndMerges = is (merged types.commas [ (mkMerge [ "a" (mkIf false (throw "no")) (mkIf true (mkMerge [ "b" ])) ]) ]) "a,b";
  testConditionsInsideLists = is (merged (types.listOf types.int) [ [ 1 (mkIf false 2) ] ]) [ 1 ];
  testConditionsInsideSets = is (merged (types.attrsOf types.int) [ { b = mkIf false 1; c = 2; } ]) { c = 2; };
  testAConditionMayReadTheConfiguration = is (configOf [
    numbers
    ({ config, ... }: { options.b.enable = mkEnableOption "b"; config = mkIf config.b.enable { a = [ 1 ]; }; })
    { b.enable = true; }
  ]) { a = [ 1 ]; b.enable = true; };

  testAModuleCountsOnce = is (configOf [ numbers keyed { imports = [ keyed ]; } ]).a [ 1 ];
  testDisabledModules = is (configOf [ numbers keyed { disabledModules = [ keyed ]; a = [ 2 ]; } ]).a [ 2 ];
  testArguments = is
    (evalModules { specialArgs.first = 1; modules = [ numbers { _module.args.second = 2; } ({ first, second, ... }: { a = [ first second ]; }) ]; }).config.a
    [ 1 2 ];
  testExtending = is ((evalModules { modules = [ numbers keyed ]; }).extendModules { modules = [ { a = [ 2 ]; } ]; }).config.a [ 2 1 ];
  testApply = is (configOf [ { options.a = mkOption { default = 2; apply = a: a * 2; }; } ]).a 4;
  testOptionsKnowTheirDefinitions = is
    (with (evalModules { modules = [ numbers { _file = "f"; a = mkForce [ 1 ]; } ]; }).options.a; [ files definitions highestPrio isDefined ])
    [ [ "f" ] [ [ 1 ] ] 50 true ];
  testRenaming = is (configOf [ numbers (mkRenamedOptionModule [ "old" ] [ "a" ]) { old = mkForce [ 1 ]; } { a = [ 2 ]; } ]).a [ 1 ];

  testSubmodules = is (merged (types.attrsOf host) [ { x = { }; } { y.port = 1; } ]) { x = { port = 80; url = "x:80"; }; y = { port = 1; url = "y:1"; }; };
  testOrderInSubmodules = is (merged (types.submodule numbers) [ { a = [ 1 ]; } { a = [ 2 ]; } ]).a [ 1 2 ];
  testModulesAddOptionsToASubmodule = is
    (configOf [ { options.a = mkOption { type = host; }; } { options.a.tls = mkEnableOption "TLS"; config.a.port = 1; } ]).a
    { port = 1; tls = false; url = "a:1"; };
  testModulesAddChoices = is (configOf [ { options.a = mkOption { type = types.enum [ 1 ]; }; } { options.a = mkOption { type = types.enum [ 2 ]; default = 2; }; } ]).a 2;
  testFreeform = is (configOf [ numbers { freeformType = types.attrsOf types.lines; a = [ ]; b = "x"; } { b = "y"; } ]) { a = [ ]; b = "y\nx"; };
  testDeferredModules = is (configOf [ numbers (merged types.deferredModule [ { a = [ 1 ]; } ({ ... }: { a = [ 2 ]; }) ]) ]).a [ 1 2 ];

  testEither = is (map (merged (types.either types.int (types.listOf types.int))) [ [ 1 1 ] [ [ 1 ] [ 2 ] ] ]) [ 1 [ 2 1 ] ];
  testCoercion = is (merged (types.coercedTo types.int singleton (types.listOf types.int)) [ 1 [ 2 ] ]) [ 2 1 ];
  testAnything = is (merged types.anything [ { b.c = 1; d = mkDefault 1; } { b.e = 2; d = 3; } ]) { b = { c = 1; e = 2; }; d = 3; };
  testFunctions = is (merged (types.functionTo (types.listOf types.int)) [ singleton (x: [ (x + 1) ]) ] 1) [ 2 1 ];
  testTags = is (merged (types.attrTag { b = mkOption { type = host; }; c = mkOption { type = types.int; }; }) [ { b.port = 2; } ]).b.url "b:2";
  testDescriptions = is (with types; map (type: type.description) [ (nullOr (listOf str)) (attrsOf (enum [ "a" 1 ])) (either ints.positive bool) port ]) [
    "null or (list of string)"
    ''attribute set of (one of "a", 1)''
    "positive integer, meaning >0, or boolean"
    "16 bit unsigned integer; between 0 and 65535 (both inclusive)"
  ];

  testConflicts = throws (merged types.str [ "a" "b" ]);
  testNullAndNotNull = throws (merged (types.nullOr types.int) [ null 1 ]);
  testWrongElements = throws (merged (types.listOf types.port) [ [ 65536 ] ]);
  testUnique = throws (merged (types.uniq types.int) [ 1 1 ]);
  testUndefined = throws (merged types.int [ ]);
  testUndeclaredEvenIfDisabled = throws (configOf [ numbers { config = mkIf false { b = 1; }; } ]);
  testReadOnly = throws (configOf [ { options.a = mkOption { default = 1; readOnly = true; }; } { a = 2; } ]);
  testDefinitionsBesideOptions = throws (configOf [ (numbers // { a = [ ]; }) ]);
  testTwoTypes = throws (configOf [ numbers { options.a = mkOption { type = types.int; default = 1; }; } ]);
}

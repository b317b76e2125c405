# Turns a set of options into the words of a command line.
lib: rec {
  toGNUCommandLine =
    {
      mkOptionName ? name: (if builtins.stringLength name == 1 then "-" else "--") + name,
      mkBool ? name: flag: lib.optional flag (mkOptionName name),
      mkList ? name: builtins.concatMap (mkOption name),
      optionValueSeparator ? null,
      mkOption ?
        name: value:
        let
          words = [ (mkOptionName name) (lib.generators.mkValueStringDefault { } value) ];
        in
        if value == null then [ ] else if optionValueSeparator == null then words else [ (lib.join optionValueSeparator words) ],
    }:
    options:
    lib.concatLists (
      lib.mapAttrsToList (
        name: value: (if builtins.isBool value then mkBool else if builtins.isList value then mkList else mkOption) name value
      ) options
    );

  toGNUCommandLineShell = settings: options: lib.escapeShellArgs (toGNUCommandLine settings options);
}

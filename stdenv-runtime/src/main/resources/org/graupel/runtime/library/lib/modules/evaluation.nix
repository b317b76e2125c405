# evalModules: from a list of modules to a checked configuration.
lib:
let
  inherit (lib) mkOption types;

  internal = type: default: description: mkOption { inherit type default description; internal = true; };

  ownModule = arguments: {
    _file = "<graupel>/lib/modules/evaluation.nix";
    key = "<graupel>/lib/modules/evaluation.nix";
    options._module = {
      args = internal (types.lazyAttrsOf types.raw) { } "Further arguments for every module.";
      check = internal types.bool true "Whether a definition for an undeclared option is an error.";
      freeformType = internal (types.nullOr types.optionType) null "The type of all undeclared options together.";
      specialArgs = mkOption { default = arguments.specialArgs; readOnly = true; internal = true; };
      unknownOptionHint = internal types.lines "" "Advice that follows the error for an undeclared option.";
    };
    config._module.args = { inherit (arguments) extendModules moduleType; };
  };

  unknownOption =
    prefix: options: hint: stray:
    let
      parent = lib.init stray.path;
      siblings = builtins.attrNames (removeAttrs (lib.getAttrFromPath parent options) [ "_module" ]);
      listed = lib.concatMapStringsSep ", " (name: "`${name}'") siblings;
      where = if prefix ++ parent == [ ] then "The top level" else "`${lib.showOption (prefix ++ parent)}'";
    in
    throw (
      "The option `${lib.showOption (prefix ++ stray.path)}' does not exist. Definition values:${lib.options.showDefs [ stray ]}"
      + lib.optionalString (siblings != [ ] && builtins.length siblings <= 20) "\n${where} has ${listed}."
      + lib.optionalString (lib.isOption stray.value) "\nA declaration belongs in `options', not in `config'."
      + lib.optionalString (hint != "") "\n${hint}"
    );

  evalModules =
    { modules, prefix ? [ ], specialArgs ? { }, class ? null }@given:
    let
      extendModules =
        { modules ? [ ], specialArgs ? { }, prefix ? given.prefix or [ ] }:
        evalModules { inherit class prefix; modules = given.modules ++ modules; specialArgs = given.specialArgs or { } // specialArgs; };
      type = types.submoduleWith { inherit class modules specialArgs; };

      loaded = import ./loading.nix lib {
        inherit class prefix;
        arguments = { inherit lib options config specialArgs; _class = class; _prefix = prefix; } // specialArgs;
      } (modules ++ [ (ownModule { inherit extendModules specialArgs; moduleType = type; }) ]);
      inherit (import ./tree.nix lib prefix (lib.reverseList loaded)) options undeclared;

      declared = lib.mapAttrsRecursiveCond (set: !lib.isOption set) (_: option: option.value) options;
      inherit (declared._module) check freeformType unknownOptionHint;
      freeform = freeformType.merge prefix (
        map ({ file, path, value }: { inherit file; value = lib.setAttrByPath path value; }) undeclared
      );
      config = if freeformType == null || undeclared == [ ] then declared else lib.recursiveUpdate freeform declared;

      # The modules get `config` unchecked, since the check needs their definitions.
      checked =
        value:
        if check && freeformType == null && undeclared != [ ] then
          unknownOption prefix options unknownOptionHint (builtins.head undeclared)
        else
          value;
    in
    {
      _type = "configuration";
      inherit class extendModules type;
      options = checked options;
      config = checked (removeAttrs config [ "_module" ]);
      _module = checked config._module;
    };
in
{
  inherit evalModules;
  setDefaultModuleLocation = file: module: { _file = file; imports = [ module ]; };
  importApply = file: argument: lib.setDefaultModuleLocation file (import file argument);
  importJSON = file: { _file = file; config = lib.importJSON file; };
  importTOML = file: { _file = file; config = lib.importTOML file; };
}

# Types whose values are modules, or types.
lib:
let
  inherit (lib) mkOptionType setDefaultModuleLocation types;
  isModule = value: builtins.isAttrs value || lib.isFunction value || types.path.check value;
  agree = what: a: b: if a == null || b == null || a == b then lib.defaultTo b a else throw "A submoduleWith option is declared multiple times with conflicting ${what} ${builtins.toJSON a} and ${builtins.toJSON b}.";
in
rec {
  submodule = modules: submoduleWith { modules = lib.toList modules; shorthandOnlyDefinesConfig = true; };

  submoduleWith =
    { modules, specialArgs ? { }, shorthandOnlyDefinesConfig ? false, description ? null, class ? null }@options:
    let
      named = name: { _module.args = { inherit name; }; };
      base = lib.evalModules { inherit class specialArgs; modules = [ (named (lib.mkOptionDefault "‹name›")) ] ++ modules; };
      freeform = base._module.freeformType;
      asModule =
        { file, value, ... }:
        if builtins.isAttrs value && shorthandOnlyDefinesConfig == true then { _file = file; config = value; } else setDefaultModuleLocation file value;
    in
    mkOptionType {
      name = "submodule";
      description = lib.defaultTo (
        if freeform == null then "submodule" else "open submodule of ${types.optionDescriptionPhrase (class: class == "noun" || class == "composite") freeform}"
      ) description;
      check = isModule;
      merge = loc: definitions: (base.extendModules { prefix = loc; modules = [ (named (lib.last loc)) ] ++ map asModule definitions; }).config;
      emptyValue.value = base.config;
      getSubOptions = prefix: (base.extendModules { inherit prefix; modules = [ { _module.check = lib.mkForce false; } ]; }).options;
      getSubModules = modules;
      substSubModules = modules: submoduleWith (options // { inherit modules; });
      functor = {
        name = "submodule";
        type = submoduleWith;
        payload = { inherit class description modules shorthandOnlyDefinesConfig specialArgs; };
        binOp = a: b: {
          modules = a.modules ++ b.modules;
          specialArgs = lib.attrsets.unionOfDisjoint a.specialArgs b.specialArgs;
          class = agree "class values" a.class b.class;
          description = agree "descriptions" a.description b.description;
          shorthandOnlyDefinesConfig = agree "shorthandOnlyDefinesConfig values" a.shorthandOnlyDefinesConfig b.shorthandOnlyDefinesConfig;
        };
      };
    };

  # Its value is a module that imports all definitions, for another evaluation to use.
  deferredModuleWith =
    { staticModules ? [ ] }:
    mkOptionType {
      name = "deferredModule";
      description = "module";
      descriptionClass = "noun";
      check = isModule;
      merge = loc: definitions: {
        imports = staticModules ++ map ({ file, value, ... }: setDefaultModuleLocation "${file}, via option ${lib.showOption loc}" value) definitions;
      };
      inherit (submoduleWith { modules = staticModules; }) getSubOptions;
      getSubModules = staticModules;
      substSubModules = staticModules: deferredModuleWith { inherit staticModules; };
      functor = {
        name = "deferredModuleWith";
        type = deferredModuleWith;
        payload = { inherit staticModules; };
        binOp = a: b: { staticModules = a.staticModules ++ b.staticModules; };
      };
    };
  deferredModule = deferredModuleWith { };

  # Several types merge as they would in several declarations of one option.
  optionType = mkOptionType {
    name = "optionType";
    descriptionClass = "noun";
    check = lib.isOptionType;
    merge =
      loc: definitions:
      let
        asModule = { file, value, ... }: { inherit file; options.${lib.last loc} = lib.mkOption { type = value; }; config = { }; };
      in
      if builtins.length definitions == 1 then
        (builtins.head definitions).value
      else
        (import ../modules/tree.nix lib (lib.init loc) (map asModule definitions)).options.${lib.last loc}.type;
  };
}

# Modules that keep an old name of an option working, or explain why it is gone.
lib:
let
  inherit (lib) getAttrFromPath setAttrByPath showFiles showOption;

  forward =
    { warn }:
    from: to:
    { config, options, ... }:
    let
      old = getAttrFromPath from options;
      # Through mkDefinition, an error in the new option still names the user's file.
      moved = map (
        { file, value }: lib.mkDefinition { inherit file; value = lib.mkOverride old.highestPrio value; }
      ) old.definitionsWithLocations;
    in
    {
      options = setAttrByPath from (
        lib.mkOption {
          visible = !warn;
          description = "Another name for {option}`${showOption to}`.";
          apply = _: getAttrFromPath to config;
        }
      );
      config = lib.mkMerge [
        (setAttrByPath to (lib.mkMerge moved))
        (lib.optionalAttrs (warn && options ? warnings) {
          warnings = lib.optional old.isDefined "The option `${showOption from}' defined in ${showFiles old.files} has been renamed to `${showOption to}'.";
        })
      ];
    };
in
{
  mkAliasOptionModule = forward { warn = false; };
  mkRenamedOptionModule = forward { warn = true; };

  mkRemovedOptionModule =
    path: advice:
    { options, ... }:
    let
      old = getAttrFromPath path options;
    in
    {
      options = setAttrByPath path (
        lib.mkOption { visible = false; apply = _: throw "The option `${showOption path}' has been removed. ${advice}"; }
      );
      config.assertions = [
        {
          assertion = !old.isDefined;
          message = "The option `${showOption path}' has been removed, but ${showFiles old.files} still defines it. ${advice}";
        }
      ];
    };
}

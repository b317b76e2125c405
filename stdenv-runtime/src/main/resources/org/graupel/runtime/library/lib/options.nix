# Declares options, and shows them and their definitions in messages.
lib:
let
  inherit (builtins) head;
in
rec {
  isOption = value: value._type or null == "option";

  # The arguments are listed so that a misspelt one is an error.
  mkOption =
    { default ? null, defaultText ? null, example ? null, description ? null, relatedPackages ? null, type ? null,
      apply ? null, internal ? null, visible ? null, readOnly ? null }@attrs:
    attrs // { _type = "option"; };

  mkEnableOption =
    what: mkOption { type = lib.types.bool; default = false; example = true; description = "Whether to enable ${what}."; };

  mkPackageOption =
    pkgs: name:
    { nullable ? false, default ? name, example ? null, extraDescription ? "", pkgsText ? "pkgs" }:
    let
      path = lib.toList default;
      textOf = names: "${pkgsText}.${showOption names}";
    in
    mkOption (
      {
        type = if nullable then lib.types.nullOr lib.types.package else lib.types.package;
        description = "The ${lib.last (lib.toList name)} package to use.${lib.optionalString (extraDescription != "") " ${extraDescription}"}";
      }
      // (
        if default == null then
          lib.optionalAttrs nullable { default = null; }
        else
          {
            default = lib.attrByPath path (throw "${showOption path} cannot be found in ${pkgsText}") pkgs;
            defaultText = literalExpression (textOf path);
          }
      )
      // lib.optionalAttrs (example != null) { example = literalExpression (if builtins.isList example then textOf example else example); }
    );

  literalExpression = text: { _type = "literalExpression"; inherit text; };
  literalMD = text: { _type = "literalMD"; inherit text; };

  getValues = lib.catAttrs "value";
  getFiles = lib.catAttrs "file";

  # Stand-ins for a name, such as <name>, are not quoted.
  showOption = lib.concatMapStringsSep "." (
    part: if builtins.match "<.*>|\\*" part != null then part else lib.strings.escapeNixIdentifier part
  );
  showFiles = lib.concatMapStringsSep " and " (file: "`${file}'");

  showDefs = lib.concatMapStrings (
    definition:
    let
      shallow =
        depth: value:
        if lib.isDerivation value || !(builtins.isList value || builtins.isAttrs value) then
          value
        else if depth == 0 then
          { val = null; __pretty = _: "..."; }
        else if builtins.isList value then
          map (shallow (depth - 1)) value
        else
          builtins.mapAttrs (_: shallow (depth - 1)) value;
      shown = builtins.tryEval (lib.generators.toPretty { allowPrettyValues = true; multiline = false; } (shallow 4 definition.value));
      cut = text: if builtins.stringLength text > 300 then builtins.substring 0 300 text + "..." else text;
    in
    "\n- In `${definition.file}'${lib.optionalString shown.success ": ${cut shown.value}"}"
  );

  mergeEqualOption =
    loc: definitions:
    let
      first = head definitions;
      others = builtins.filter (definition: definition.value != first.value) (builtins.tail definitions);
    in
    if others == [ ] then
      first.value
    else
      throw "The option `${showOption loc}' has conflicting definition values:${showDefs [ first (head others) ]}\nChoose one with `lib.mkForce', or make the other a `lib.mkDefault'.";

  mergeUniqueOption =
    { message, merge ? _: definitions: (head definitions).value }:
    loc: definitions:
    if builtins.length definitions == 1 then
      merge loc definitions
    else
      throw "The option `${showOption loc}' is defined multiple times, but takes one definition. ${message}\nDefinition values:${showDefs definitions}";
  mergeOneOption = mergeUniqueOption { message = ""; };

  # For an option without a type, the values decide how they are merged.
  mergeDefaultOption =
    loc: definitions:
    let
      values = getValues definitions;
      every = test: builtins.all test values;
    in
    if builtins.length values == 1 then head values
    else if every lib.isFunction then argument: mergeDefaultOption loc (map (one: one // { value = one.value argument; }) definitions)
    else if every builtins.isList then builtins.concatLists values
    else if every builtins.isAttrs then lib.mergeAttrsList values
    else if every builtins.isBool then builtins.elem true values
    else if every builtins.isString then lib.concatStrings values
    else if every (value: builtins.isInt value && value == head values) then head values
    else throw "Cannot merge definitions of `${showOption loc}'. Definition values:${showDefs definitions}";
}

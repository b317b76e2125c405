# Walks the declarations and definitions of all modules together, one attribute name at a time.
lib:
let
  inherit (builtins) concatMap filter head isAttrs mapAttrs;
  inherit (lib) isOption showFiles showOption;

  # Regroups a list of { file, value }, whose values are sets, by attribute name.
  byName =
    complain: entries:
    builtins.zipAttrsWith (_: lib.id) (
      map ({ file, value }@entry: if isAttrs value then mapAttrs (_: value: { inherit file value; }) value else throw (complain entry)) entries
    );

  combine =
    loc: known: { file, value }:
    let
      twice = filter (name: known ? ${name} && value ? ${name}) [ "default" "example" "description" "apply" ];
      type = if known ? type && value ? type then known.type.typeMerge value.type.functor else known.type or value.type or { };
      submodules = value.type.getSubModules or null;
    in
    if twice != [ ] || type == null then
      throw "The option `${showOption loc}' in `${file}' is already declared in ${showFiles known.declarations}, with ${if type == null then "another type" else "its own `${head twice}'"}."
    else
      value
      // known
      // lib.optionalAttrs (type != { }) { inherit type; }
      // {
        declarations = known.declarations ++ [ file ];
        submodules = map (lib.setDefaultModuleLocation file) (lib.defaultTo [ ] submodules) ++ known.submodules;
      };

  # Several modules may declare parts of one option. Each submodule learns the file that it is from.
  declare =
    loc: declarations:
    let
      whole = builtins.foldl' (combine loc) { inherit loc; declarations = [ ]; submodules = [ ]; } declarations;
      type = whole.type or lib.types.unspecified;
    in
    if !lib.isOptionType type then
      throw "The `type' of the option `${showOption loc}' in ${showFiles whole.declarations} is not one of `lib.types'."
    else
      removeAttrs whole [ "submodules" ]
      // { type = if type.getSubModules or null == null then type else type.substSubModules whole.submodules; };

  # Options that are declared beneath a submodule's option join that submodule.
  asOptions =
    loc: { right, wrong }:
    if wrong != [ ] && !builtins.all (declaration: declaration.value.type.name or null == "submodule") right then
      throw "The option `${showOption loc}' in module `${(head right).file}' would be a parent of the options in ${showFiles (lib.catAttrs "file" wrong)}, but its type `${(head right).value.type.description or "unspecified value"}' does not support nested options."
    else
      declaration:
      if isOption declaration.value then
        declaration
      else
        declaration // {
          value = lib.mkOption {
            type = lib.types.submoduleWith { modules = [ { options = declaration.value; } ]; shorthandOnlyDefinesConfig = null; };
          };
        };

  # Gives the tree of options, and the definitions that belong to none as { path, file, value }.
  walk =
    prefix: declarations: definitions:
    let
      declared = byName (
        { file, value }: "An option declaration for `${showOption prefix}' has type `${builtins.typeOf value}' in `${file}'. It must be `mkOption { ... }', or a set of those."
      ) declarations;
      defined = byName (
        { file, value }: "In module `${file}', you're trying to define a value of type `${builtins.typeOf value}' rather than an attribute set for ${if prefix == [ ] then "its `config'" else "`${showOption prefix}', which is a set of options"}."
      ) (concatMap ({ file, value }: map (value: { inherit file value; }) (lib.modules.pushDownProperties value)) definitions);

      children = mapAttrs (
        name: own:
        let
          loc = prefix ++ [ name ];
          kinds = builtins.partition (declaration: isOption declaration.value) own;
          given = defined.${name} or [ ];
        in
        if kinds.right != [ ] then
          { options = lib.modules.evalOptionValue loc (declare loc (map (asOptions loc kinds) own)) given; undeclared = [ ]; }
        else if builtins.any (declaration: lib.isOptionType declaration.value) own then
          throw "In module ${(head own).file}: expected an option declaration at option path `${showOption loc}' but got a type. Write `mkOption { type = ...; }'."
        else
          walk loc own given
      ) declared;
    in
    {
      options = mapAttrs (_: child: child.options) children;
      undeclared = lib.optionals (definitions != [ ]) (
        builtins.concatLists (
          lib.mapAttrsToList (
            name: own:
            if children ? ${name} then
              map (stray: stray // { path = [ name ] ++ stray.path; }) children.${name}.undeclared
            else
              map (definition: definition // { path = [ name ]; }) own
          ) defined
        )
      );
    };
in
prefix: modules:
walk prefix (map ({ file, options, ... }: { inherit file; value = options; }) modules) (
  map ({ file, config, ... }: { inherit file; value = config; }) modules
)

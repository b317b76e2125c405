# Follows the imports of modules, and gives each module once, as { key, file, options, config }.
lib:
{ arguments, class, prefix }:
let
  inherit (builtins) isAttrs isString;
  inherit (arguments) config;

  # An argument that is not built in comes from the configuration, so it is looked up only when used.
  call =
    key: module:
    module (
      builtins.mapAttrs (
        name: _:
        config._module.args.${name} or (throw "The module `${key}' takes the argument `${name}', which is neither in `specialArgs' nor in `_module.args'.")
      ) (lib.functionArgs module)
      // arguments
    );

  header = [ "_class" "_file" "key" "imports" "disabledModules" "freeformType" ];

  normalise =
    file: key: set:
    let
      self = {
        file = toString (set._file or file);
        key = toString (set.key or key);
        imports = set.imports or [ ];
        disabled = set.disabledModules or [ ];
        options = set.options or { };
        config = lib.mkMerge (
          (if explicit then [ set.config or { } ] else [ (removeAttrs set header) ])
          ++ lib.optional (explicit && set ? meta) { inherit (set) meta; }
          ++ lib.optional (set ? freeformType) { _module = { inherit (set) freeformType; }; }
        );
      };
      explicit = set ? config || set ? options;
      stray = builtins.attrNames (removeAttrs set (header ++ [ "options" "config" "meta" ]));
    in
    if class != null && set._class or null != null && set._class != class then
      throw "The module `${self.file}' (class: \"${set._class}\") cannot be imported into a module evaluation that expects class \"${class}\"."
    else if explicit && stray != [ ] then
      throw "Module `${self.file}' has an unsupported attribute `${builtins.head stray}'. A module that has `options' or `config' must keep its definitions in `config'; move these there: ${lib.concatStringsSep ", " stray}."
    else if !builtins.isList self.imports then
      throw "The `imports' of module `${self.file}' must be a list, but is a ${builtins.typeOf self.imports}."
    else
      self;

  fromValue =
    file: key: value:
    let
      set = if lib.isFunction value then call file value else value;
    in
    if builtins.isList set then
      throw "Module imports can't be nested lists, but `${file}' has one."
    else if !isAttrs set then
      throw "module ${file} (${key}) does not look like a module: it is a ${builtins.typeOf set}, not a set or a function."
    else if builtins.elem (set._type or "module") [ "if" "override" "merge" ] then
      normalise file key { config = set; }
    else if set._type or "module" != "module" then
      throw "Expected a module, but found a value of type \"${set._type}\", in `${file}'${lib.optionalString (prefix != [ ]) " for the option `${lib.showOption prefix}'"}."
    else
      normalise file key set;

  importsOf =
    parent:
    lib.imap1 (
      index: module:
      if builtins.isPath module || isString module then
        fromValue (toString module) (toString module) (import module)
      else
        fromValue parent.file "${parent.key}:anon-${toString index}" module
    ) parent.imports;

  keyOf =
    file: module:
    if isString module && !lib.hasPrefix "/" module then
      "${toString arguments.modulesPath or ""}/${module}"
    else if module ? key then
      toString module.key
    else if lib.isConvertibleWithToString module then
      toString module
    else
      throw "Module `${file}' contains a disabledModules item that is neither a path nor a set with a `key'.";

  # Breadth first. The order of definitions follows from this one.
  reachable =
    keep: root:
    builtins.genericClosure {
      startSet = builtins.filter keep (importsOf root);
      operator = module: builtins.filter keep (importsOf module);
    };
in
modules:
let
  root = { file = "<unknown-file>"; key = ""; imports = modules; };
  all = reachable (_: true) root;
  disabled = builtins.concatMap (module: map (keyOf module.file) module.disabled) all;
in
if disabled == [ ] then all else reachable (module: !builtins.elem module.key disabled) root

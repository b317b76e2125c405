# Paths, and the relative paths below them that are called subpaths.
lib:
let
  parts = text: builtins.filter (part: part != "" && part != ".") (lib.splitString "/" text);
  spell = components: "./" + (if components == [ ] then "." else lib.concatStringsSep "/" components);
in
rec {
  append = path: relative: path + "/${subpath.normalise relative}";
  hasPrefix = prefix: path: lib.lists.hasPrefix (parts (toString prefix)) (parts (toString path));
  removePrefix =
    prefix: path:
    if hasPrefix prefix path then
      spell (lib.lists.removePrefix (parts (toString prefix)) (parts (toString path)))
    else
      throw "lib.path.removePrefix: ${toString path} is not in ${toString prefix}";

  subpath = rec {
    isValid = text: builtins.isString text && text != "" && !lib.hasPrefix "/" text && !builtins.elem ".." (parts text);
    components =
      text:
      if isValid text then parts text else throw "lib.path: ${lib.generators.toPretty { } text} is not a relative path without '..'";
    normalise = text: spell (components text);
    join = texts: spell (builtins.concatMap components texts);
  };
}

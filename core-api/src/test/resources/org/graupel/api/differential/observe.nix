# Writes down all that Nix code can learn of a file's value. Each part is under its own tryEval,
# so that what throws hides nothing beside it, and laziness shows.
let
  inherit (builtins) typeOf toJSON toXML;

  join = parts: builtins.concatStringsSep " " parts;

  show =
    depth: value:
    if depth == 0 then
      "…"
    else if (builtins.tryEval value).success then
      byType.${typeOf value} (show (depth - 1)) value
    else
      "«thrown»";

  byType = {
    null = _: toJSON;
    bool = _: toJSON;
    int = _: toJSON;
    float = _: value: "«${toString value} ${toJSON value} ${toXML value}»";
    path = _: value: "«path ${toString value}»";
    lambda = _: value: "«function ${toJSON (builtins.functionArgs value)}»";
    list = inner: value: "[ ${join (map inner value)} ]";
    string =
      _: value:
      "‘${value}’" + (if builtins.hasContext value then toJSON (builtins.getContext value) else "");
    set =
      inner: value:
      let
        # A derivation holds itself many times over.
        part = if value ? drvAttrs then show 1 else inner;
      in
      "{ ${join (map (name: "${name} = ${part value.${name}};") (builtins.attrNames value))} }";
  };
in
index: file:
let
  text = builtins.unsafeDiscardStringContext (show 5 (import file));
  answer = [
    "answer"
    index
    (builtins.hashString "sha256" text)
    text
  ];
in
builtins.deepSeq answer answer

# What a type of option is.
lib: rec {
  isOptionType = value: value._type or null == "option-type";

  # When two modules declare one option, the `functor`s of their types decide whether those fit: the
  # names must be equal, `binOp` merges the payloads or gives null, and `type` makes the result.
  defaultFunctor = name: { inherit name; type = lib.types.${name} or null; payload = null; binOp = _: _: null; };
  defaultTypeMerge =
    ours: theirs:
    if ours.name != theirs.name || (ours.payload == null) != (theirs.payload == null) then
      null
    else if ours.payload == null then
      ours.type
    else
      lib.mapNullable ours.type (ours.binOp ours.payload theirs.payload);

  mkOptionType =
    { name, description ? null, descriptionClass ? null, check ? _: true, merge ? lib.mergeDefaultOption,
      emptyValue ? { }, getSubOptions ? _: { }, getSubModules ? null, substSubModules ? _: null,
      functor ? defaultFunctor name, typeMerge ? defaultTypeMerge functor, deprecationMessage ? null, nestedTypes ? { } }:
    {
      _type = "option-type";
      description = lib.defaultTo name description;
      inherit
        name descriptionClass check merge emptyValue getSubOptions getSubModules substSubModules functor typeMerge
        deprecationMessage nestedTypes;
    };

  addCheck = type: check: type // { check = value: type.check value && check value; };

  # The description of a type inside another, in brackets unless its class reads clearly without.
  optionDescriptionPhrase = isClear: type: if isClear (type.descriptionClass or null) then type.description else "(${type.description})";
}

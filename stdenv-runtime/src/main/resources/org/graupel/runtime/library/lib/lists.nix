# Functions on lists.
lib: rec {
  inherit (builtins)
    all any concatLists concatMap elem elemAt filter genList groupBy head isList length map partition sort tail;

  singleton = item: [ item ];
  toList = value: if isList value then value else [ value ];
  optional = condition: item: if condition then [ item ] else [ ];
  optionals = condition: items: if condition then items else [ ];
  range = first: final: genList (offset: first + offset) (lib.max 0 (final - first + 1));
  replicate = times: item: genList (_: item) times;
  forEach = items: f: map f items;
  imap0 = f: items: genList (index: f index (elemAt items index)) (length items);
  imap1 = f: imap0 (index: f (index + 1));
  ifilter0 = keep: items: concatLists (imap0 (index: item: optional (keep index item) item) items);
  flatten = value: if isList value then concatMap flatten value else [ value ];
  concatAttrValues = set: concatLists (builtins.attrValues set);
  reverseList = items: imap1 (place: _: elemAt items (length items - place)) items;

  foldl' = f: start: builtins.seq start (builtins.foldl' f start);
  foldr =
    f: end: items:
    let
      from = index: if index == length items then end else f (elemAt items index) (from (index + 1));
    in
    from 0;
  fold = foldr;
  foldl = f: start: items: foldr (item: result: f result item) start (reverseList items);
  groupBy' = f: start: key: items: builtins.mapAttrs (_: foldl f start) (groupBy key items);

  count = wanted: items: length (filter wanted items);
  findFirstIndex =
    wanted: default: items:
    let
      found = builtins.foldl' (
        result: index: if result == null && wanted (elemAt items index) then index else result
      ) null (genList lib.id (length items));
    in
    if found == null then default else found;
  findFirst =
    wanted: default: items:
    let
      index = findFirstIndex wanted null items;
    in
    if index == null then default else elemAt items index;
  findSingle =
    wanted: none: several: items:
    let
      found = filter wanted items;
    in
    if found == [ ] then none else if length found == 1 then head found else several;

  sublist =
    start: size: items: genList (offset: elemAt items (start + offset)) (lib.max 0 (lib.min size (length items - start)));
  take = sublist 0;
  drop = size: items: sublist size (length items) items;
  takeEnd = size: items: drop (lib.max 0 (length items - size)) items;
  dropEnd = size: items: take (length items - size) items;
  last = items: if items == [ ] then throw "lib.last: the list is empty" else elemAt items (length items - 1);
  init = items: if items == [ ] then throw "lib.init: the list is empty" else dropEnd 1 items;
  hasPrefix = prefix: items: take (length prefix) items == prefix;
  removePrefix =
    prefix: items:
    if hasPrefix prefix items then drop (length prefix) items else throw "lib.lists.removePrefix: the list does not start with the prefix";
  commonPrefix =
    a: b:
    let
      same = zipListsWith (x: y: x == y) a b;
    in
    take (findFirstIndex (equal: !equal) (length same) same) a;

  zipListsWith = f: a: b: genList (index: f (elemAt a index) (elemAt b index)) (lib.min (length a) (length b));
  zipLists = zipListsWith (fst: snd: { inherit fst snd; });

  remove = unwanted: filter (item: item != unwanted);
  unique = builtins.foldl' (seen: item: if elem item seen then seen else seen ++ [ item ]) [ ];
  uniqueStrings = items: builtins.attrNames (groupBy lib.id items);
  allUnique = items: length (unique items) == length items;
  intersectLists = others: filter (item: elem item others);
  subtractLists = unwanted: filter (item: !elem item unwanted);
  mutuallyExclusive = a: b: intersectLists a b == [ ];

  sortOn = key: items: map (pair: pair.item) (sort (a: b: a.key < b.key) (map (item: { inherit item; key = key item; }) items));
  compareLists = compare: a: b: findFirst (order: order != 0) (lib.compare (length a) (length b)) (zipListsWith compare a b);
  naturalSort = sortOn (
    text: map (part: if isList part then lib.toIntBase10 (head part) else part) (builtins.split "([0-9]+)" text)
  );
}

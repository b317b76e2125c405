package org.graupel.lang.builtins;

import static java.util.Objects.requireNonNull;
import static org.graupel.lang.builtins.BuiltinRegistry.FIRST;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.graupel.lang.eval.Diagnostics;
import org.graupel.lang.eval.EvalSettings;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.eval.FetchGateway;
import org.graupel.lang.eval.StoreGateway;
import org.graupel.lang.runtime.Coercion;
import org.graupel.lang.runtime.SymbolOrder;
import org.graupel.lang.runtime.Thunk;
import org.graupel.lang.runtime.Values;
import org.graupel.lang.source.NixError;
import org.graupel.lang.source.Suggestions;
import org.graupel.lang.value.AttrsBuilder;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.SymbolTable;
import org.graupel.lang.value.WellKnownSymbols;
import org.graupel.store.Fetcher;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Input;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.spi.FetcherService;
import org.jspecify.annotations.Nullable;

/** The builtins that fetch. They read their arguments and shape the results; the host fetches. */
record FetchBuiltins(
    FetchGateway fetchGateway,
    EvalSettings settings,
    StoreGateway storeGateway,
    SymbolOrder symbolOrder,
    SymbolTable symbols,
    Diagnostics diagnostics,
    InputAttrs inputs) {
  private static final String NO_REVISION = "0".repeat(40);

  static FetchBuiltins of(EvalState state) {
    return new FetchBuiltins(
        state.fetchGateway(),
        state.settings(),
        state.storeGateway(),
        state.symbolOrder(),
        state.symbols(),
        state.diagnostics(),
        InputAttrs.of(state));
  }

  static void register(BuiltinRegistry registry, EvalSettings settings) {
    BuiltinRegistry.Group<FetchBuiltins> group =
        registry.group(FetchBuiltins.class, FetchBuiltins::of);
    group.unary("__fetchurl", FIRST, (own, a) -> own.download(a, "fetchurl", false));
    group.unary("fetchTarball", FIRST, (own, a) -> own.download(a, "fetchTarball", true));
    group.unary("fetchGit", FIRST, FetchBuiltins::fetchGit);
    group.unary("fetchMercurial", FIRST, FetchBuiltins::fetchMercurial);
    if (settings.features().contains("fetch-closure")) {
      registry
          .group(FetchClosure.class, FetchClosure::of)
          .unary("__fetchClosure", FIRST, FetchClosure::apply);
    }
    if (settings.features().contains("fetch-tree")) {
      group.unary("fetchTree", FIRST, FetchBuiltins::fetchTree);
    }
  }

  private NixString download(Object cell, String who, boolean unpack) {
    Map<String, String> arguments =
        arguments(cell, who, List.of("url", "sha256", "name"), Values::text);
    String url =
        unpack
            ? FetchGateway.expandChannel(requireNonNull(arguments.get("url")))
            : requireNonNull(arguments.get("url"));
    String sha256 = arguments.get("sha256");
    Hash expected =
        sha256 == null ? null : HashBuiltins.expected(sha256, HashAlgorithm.SHA256, diagnostics);
    fetchGateway.checkAllowed(url);
    String name = arguments.getOrDefault("name", unpack ? "source" : "");
    name = name.isEmpty() ? lastSegment(url) : name;
    try {
      StorePath.checkName(name);
    } catch (StoreException e) {
      throw NixError.evaluation(
              "invalid store path name when fetching URL '" + url + "': " + e.getMessage())
          .hint("Pass '" + who + "' a set with a valid 'name' beside the 'url'.");
    }
    if (expected == null && settings.pure()) {
      throw new NixError(
          NixError.Kind.DENIED,
          "in pure evaluation mode, '" + who + "' requires a 'sha256' argument");
    }
    return storeGateway.mention(fetchGateway.download(url, name, unpack, expected));
  }

  private static String lastSegment(String url) {
    int end = url.length();
    while (end > 0 && url.charAt(end - 1) == '/') {
      end--;
    }
    return url.substring(url.lastIndexOf('/', end - 1) + 1, end);
  }

  /** The text arguments of a fetcher that takes a URL, or a set with one. */
  private Map<String, String> arguments(
      Object cell, String who, List<String> known, Function<Object, String> url) {
    if (!(Values.force(cell) instanceof NixAttrs set)) {
      return Map.of("url", url.apply(cell));
    }
    Map<String, String> arguments = new HashMap<>();
    for (int slot : symbolOrder.of(set)) {
      String name = set.names()[slot].toString();
      if (!known.contains(name)) {
        throw NixError.evaluation("unsupported argument '" + name + "' to '" + who + "'")
            .at(set.shape().position(slot))
            .hint(Suggestions.didYouMean(name, known));
      }
      arguments.put(
          name, name.equals("url") ? url.apply(set.cells()[slot]) : Values.text(set.cells()[slot]));
    }
    if (!arguments.containsKey("url")) {
      throw NixError.evaluation("'url' argument required");
    }
    return arguments;
  }

  private static String location(Object cell) {
    return InputAttrs.text(Coercion.KEEP_PATHS.apply(cell));
  }

  private NixAttrs fetchGit(Object cell) {
    Map<String, Object> attributes =
        Values.force(cell) instanceof NixAttrs set
            ? inputs.attributes(set, "fetchGit", true)
            : new TreeMap<>(Map.of("url", location(cell)));
    if (attributes.put("type", "git") != null) {
      throw NixError.evaluation("unexpected argument 'type'");
    } else if (!new Input(attributes).flag("submodules")) {
      attributes.putIfAbsent("exportIgnore", true);
    }
    Input input = fetchGateway.fetching().check(new Input(attributes));
    NixAttrs offline = pinned(input, true);
    if (offline != null) {
      return offline;
    }
    Fetcher.Fetched fetched = fetch(input, "fetchGit");
    // A dirty tree has no revision, but older code expects one.
    Input locked = fetched.locked();
    locked =
        locked
            .with("rev", locked.text("rev").orElse(NO_REVISION))
            .with("revCount", locked.number("revCount").orElse(0L));
    return inputs.describe(fetched.path(), locked);
  }

  private NixAttrs fetchTree(Object cell) {
    Input input;
    if (Values.force(cell) instanceof NixAttrs set) {
      Object type = set.get(WellKnownSymbols.TYPE);
      if (type == null) {
        throw NixError.evaluation("argument 'type' is missing in call to 'fetchTree'");
      }
      boolean isGit = Values.text(type).equals("git");
      Map<String, Object> attributes = inputs.attributes(set, "fetchTree", true);
      if (attributes.containsKey("name")) {
        throw NixError.evaluation("argument 'name' isn’t supported in call to 'fetchTree'");
      } else if (isGit) {
        attributes.putIfAbsent("shallow", true);
      }
      input = fetchGateway.fetching().check(new Input(attributes));
    } else {
      String url = location(cell);
      if (!settings.features().contains("flakes")) {
        throw NixError.evaluation(
            "passing a string argument to 'fetchTree' requires the 'flakes' experimental feature");
      }
      input = fetchGateway.fetching().parseUrl(url);
    }
    if (!settings.pure()) {
      input = fetchGateway.flakeResolver().resolveTree(input);
    }
    NixAttrs offline = pinned(input, false);
    if (offline != null) {
      return offline;
    }
    Fetcher.Fetched fetched = fetch(input, "fetchTree");
    return inputs.describe(fetched.path(), fetched.locked());
  }

  /**
   * The result for a pinned tree that is in the store. The input is fetched only if code forces an
   * attribute, such as {@code revCount}, that the caller did not give.
   */
  private @Nullable NixAttrs pinned(Input input, boolean alwaysCounts) {
    StorePath path = input.attributes().containsKey("__final") ? null : fetchGateway.pinned(input);
    if (path == null) {
      return null;
    }
    NixAttrs known =
        inputs.describe(path, input.with("narHash", input.narHash().orElseThrow().toSri()));
    AttrsBuilder set = new AttrsBuilder();
    for (int slot = 0; slot < known.size(); slot++) {
      set.add(known.names()[slot], known.cells()[slot]);
    }
    ToLongFunction<String> fact =
        name -> fetchGateway.fetch(input).locked().number(name).orElse(0L);
    if (!input.type().equals("file") && !input.type().equals("hg")) {
      set.add(symbols.intern("lastModified"), Thunk.of(() -> fact.applyAsLong("lastModified")));
      set.add(
          symbols.intern("lastModifiedDate"),
          Thunk.of(() -> NixString.of(InputAttrs.date(fact.applyAsLong("lastModified")))));
    }
    if (alwaysCounts
        || input.type().equals("hg")
        || (input.type().equals("git") && !input.flag("shallow"))) {
      set.add(symbols.intern("revCount"), Thunk.of(() -> fact.applyAsLong("revCount")));
    }
    return set.build();
  }

  private Fetcher.Fetched fetch(Input input, String who) {
    FetcherService fetching = fetchGateway.fetching();
    if (input.attributes().containsKey("__final")) {
      throw NixError.evaluation(
          "input '" + fetching.toUrl(input) + "' is not allowed to use the '__final' attribute");
    } else if (settings.pure() && !fetching.isLocked(input)) {
      if (input.narHash().isEmpty()) {
        throw new NixError(
            NixError.Kind.DENIED,
            "in pure evaluation mode, '"
                + who
                + "' doesn't fetch unlocked input '"
                + fetching.toUrl(input)
                + "'");
      }
      diagnostics.warn(
          "Input '"
              + fetching.toUrl(input)
              + "' is unlocked and checked only by its NAR hash, so it may not be there later.");
    }
    return fetchGateway.fetch(input);
  }

  private NixAttrs fetchMercurial(Object cell) {
    Map<String, String> arguments =
        arguments(cell, "fetchMercurial", List.of("url", "rev", "name"), FetchBuiltins::location);
    String url = requireNonNull(arguments.get("url"));
    String rev = arguments.get("rev");
    boolean pinned = rev != null && rev.matches("[0-9a-fA-F]{40}");
    if (settings.pure() && !pinned) {
      throw new NixError(
          NixError.Kind.DENIED,
          "in pure evaluation mode, 'fetchMercurial' requires a Mercurial revision");
    }
    Input input =
        Input.of("hg")
            .with("url", url.contains("://") ? url : "file://" + url)
            .with("name", arguments.getOrDefault("name", "source"))
            .with(pinned ? "rev" : "ref", rev);
    Fetcher.Fetched fetched = fetchGateway.fetch(fetchGateway.fetching().check(input));
    String found = fetched.locked().text("rev").orElse(NO_REVISION);
    Map<String, Object> facts =
        new TreeMap<>(Map.of("rev", found, "shortRev", found.substring(0, 12)));
    fetched.locked().text("ref").ifPresent(branch -> facts.put("branch", branch));
    fetched.locked().number("revCount").ifPresent(count -> facts.put("revCount", count));
    return inputs
        .builder(facts)
        .add(WellKnownSymbols.OUT_PATH, storeGateway.mention(fetched.path()))
        .build();
  }
}

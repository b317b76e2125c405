package org.graupel.fetchers.scheme;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.graupel.fetchers.spi.SshPublicKey;
import org.graupel.store.Input;
import org.jspecify.annotations.Nullable;

/** {@code git+https://…?ref=…&rev=…}. */
final class GitScheme implements InputScheme {
  private static final List<String> TEXTS =
      List.of("rev", "ref", "keytype", "publicKey", "publicKeys");
  private static final List<String> FLAGS =
      List.of("shallow", "submodules", "lfs", "exportIgnore", "allRefs", "verifyCommit");
  private static final Pattern SCP = Pattern.compile("([^/]*)@(.*):(.*)");

  @Override
  public String type() {
    return "git";
  }

  @Override
  public Set<String> attributes() {
    Set<String> names =
        new HashSet<>(
            List.of(
                "url", "lastModified", "revCount", "narHash", "name", "dirtyRev", "dirtyShortRev"));
    names.addAll(TEXTS);
    names.addAll(FLAGS);
    return names;
  }

  @Override
  public @Nullable Input fromUrl(Url url, boolean mustBeTree) {
    if (!url.scheme().equals("git") && !url.application().equals("git")) {
      return null;
    }
    Input input = Input.of(type());
    Url rest = url;
    for (Map.Entry<String, String> parameter : url.query().entrySet()) {
      String name = parameter.getKey();
      if (TEXTS.contains(name) || FLAGS.contains(name)) {
        input =
            input.with(
                name,
                TEXTS.contains(name) ? parameter.getValue() : parameter.getValue().equals("1"));
        rest = rest.with(name, null);
      }
    }
    return check(input.with("url", rest.toString()));
  }

  @Override
  public Input check(Input input) {

    FLAGS.forEach(input::flag);
    String ref = input.text("ref").orElse(null);
    if (ref != null && !RefNames.isRef(ref)) {
      throw new Url.Malformed("invalid Git branch/tag name '" + ref + "'");
    }
    return input.with("url", repository(input.required("url")).toString());
  }

  /** Git also takes plain paths and {@code user@host:path}. */
  private static Url repository(String location) {
    Matcher scp = SCP.matcher(location);
    String text =
        !location.startsWith("/") && scp.matches() ? scp.replaceFirst("ssh://$1@$2/$3") : location;
    if (text.startsWith("file:") || text.startsWith("git+file:") || text.contains("://")) {
      Url url = Url.parse(text);
      return url.application().equals("git") ? url.withScheme(url.transport()) : url;
    } else if (Url.segments(text).getFirst().contains(":")) {
      throw new Url.Malformed(
          "SCP-like URL '" + text + "' is not supported; write it as ssh://HOST/PATH");
    }
    return new Url("file", text.startsWith("/") ? "" : null, Url.segments(text), Map.of(), "");
  }

  @Override
  public Url toUrl(Input input) {
    Url url = Url.parse(input.required("url"));
    url = url.scheme().equals("git") ? url : url.withScheme("git+" + url.scheme());
    for (String flag : List.of("shallow", "lfs", "submodules", "exportIgnore", "verifyCommit")) {
      url = input.flag(flag) ? url.with(flag, "1") : url;
    }
    List<SshPublicKey> keys =
        input.text("publicKey").or(() -> input.text("publicKeys")).isEmpty()
            ? List.of()
            : SshPublicKey.of(input);
    if (keys.size() == 1) {
      url = url.with("keytype", keys.getFirst().type()).with("publicKey", keys.getFirst().key());
    } else if (!keys.isEmpty()) {
      url =
          url.with(
              "publicKeys",
              keys.stream().map(SshPublicKey::toJson).collect(Collectors.joining(",", "[", "]")));
    }
    return url.with("rev", RefNames.of(input)).with("ref", input.text("ref").orElse(null));
  }

  @Override
  public boolean isLocked(Input input) {
    String rev = RefNames.of(input);
    return rev != null && !rev.matches("0+");
  }
}

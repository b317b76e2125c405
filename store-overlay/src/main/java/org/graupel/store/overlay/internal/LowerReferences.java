package org.graupel.store.overlay.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.store.ContentAddress;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * Records references into the lower store, which the upper store would refuse because it does not
 * have those paths.
 *
 * <p>They are encoded in a pseudo-signature, called a note, because every store keeps signatures,
 * and writes and deletes them together with the path. The content address goes into the note too,
 * since it depends on the references. Notes are numbered and the highest is this overlay's, so the
 * upper store may itself be an overlay.
 */
final class LowerReferences {
  private static final String KEY = "graupel-overlay-";
  private static final Pattern NOTE = Pattern.compile(KEY + "([1-9][0-9]{0,8}):.*");
  private static final String NO_ADDRESS = "-";

  private LowerReferences() {}

  static boolean isNote(String signature) {
    return number(signature) > 0;
  }

  static PathInfo hide(PathInfo info, Set<StorePath> below) {
    String last = lastNote(info);
    if (below.isEmpty() && last == null) {
      return info;
    }
    StringJoiner words = new StringJoiner(" ");
    words.add(Objects.toString(info.contentAddress(), NO_ADDRESS));
    new TreeSet<>(below).forEach(path -> words.add(path.toString()));
    String text = Base64.getEncoder().encodeToString(words.toString().getBytes(UTF_8));
    Set<String> signatures = new HashSet<>(info.signatures());
    signatures.add(KEY + (last == null ? 1 : number(last) + 1) + ":" + text);
    Set<StorePath> references = new HashSet<>(info.references());
    references.removeAll(below);
    return with(info, references, null, signatures);
  }

  static PathInfo reveal(PathInfo stored) {
    String note = lastNote(stored);
    if (note == null) {
      return stored;
    }
    Set<String> signatures = new HashSet<>(stored.signatures());
    signatures.remove(note);
    try {
      byte[] text = Base64.getDecoder().decode(note.substring(note.indexOf(':') + 1));
      String[] words = new String(text, UTF_8).split(" ", -1);
      Set<StorePath> references = new HashSet<>(stored.references());
      Arrays.stream(words).skip(1).map(StorePath::parse).forEach(references::add);
      ContentAddress address = words[0].equals(NO_ADDRESS) ? null : ContentAddress.parse(words[0]);
      return with(stored, references, address, signatures);
    } catch (IllegalArgumentException | StoreException e) {
      throw new StoreException(
          "the upper store's record of what '" + stored.path() + "' refers to is damaged", e);
    }
  }

  static PathInfo with(
      PathInfo info,
      Set<StorePath> references,
      @Nullable ContentAddress address,
      Set<String> signatures) {
    return new PathInfo(
        info.path(),
        info.narHash(),
        info.narSize(),
        references,
        info.deriver(),
        address,
        info.registrationTime(),
        info.ultimate(),
        signatures);
  }

  private static @Nullable String lastNote(PathInfo info) {
    return info.signatures().stream()
        .filter(LowerReferences::isNote)
        .max(Comparator.comparingInt(LowerReferences::number))
        .orElse(null);
  }

  private static int number(String signature) {
    Matcher note = NOTE.matcher(signature);
    return note.matches() ? Integer.parseInt(note.group(1)) : 0;
  }
}

package org.graupel.store.internal.crypto;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.graupel.store.Bytes;
import org.graupel.store.PathInfo;
import org.graupel.store.Realisation;
import org.graupel.store.SigningKey;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.StoreUri;
import org.graupel.store.internal.derivation.RealisationJson;
import org.graupel.store.internal.nar.NarCheck;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.PathCodec;

/** Decides whether a store may take a path that was made elsewhere. Thread-safe. */
public final class SignaturePolicy {
  private static final int KEY_SIZE = 32;
  private static final int SIGNATURE_SIZE = 64;

  private final StoreDirectory directory;
  private final boolean required;
  private final List<EncodedKey> keys = new ArrayList<>();

  public SignaturePolicy(NixSettings settings, Store target) {
    directory = target.directory();
    required =
        StoreUri.parse(target.uri()).flag("require-sigs", settings.flag("require-sigs", true));
    List<String> texts = new ArrayList<>(settings.words("trusted-public-keys", ""));
    for (String file : settings.words("secret-key-files", "")) {
      // A shared nix.conf may name keys that only its daemon can read.
      if (Files.isReadable(PathCodec.hostPath(file))) {
        texts.add(SigningKey.read(PathCodec.hostPath(file)).publicText());
      }
    }
    for (String text : texts) {
      EncodedKey key = EncodedKey.parse(text, KEY_SIZE);
      if (key == null) {
        // It may be a secret key, put here by mistake.
        throw new StoreException(
            "entry %d of 'trusted-public-keys' is not a public key: it must be NAME:BASE64, of 32 bytes"
                .formatted(keys.size() + 1));
      }
      keys.add(key);
    }
  }

  /** What a signature covers. */
  public static byte[] fingerprint(StoreDirectory directory, PathInfo info) {
    StringJoiner references = new StringJoiner(",");
    for (StorePath reference : info.references()) {
      references.add(directory.print(reference));
    }
    return Bytes.utf8(
            String.join(
                ";",
                "1",
                directory.print(info.path()),
                "sha256:" + info.narHash().toNix32(),
                Long.toString(info.narSize()),
                references.toString()))
        .unsafeArray();
  }

  /**
   * A content-addressed path needs no signature, since its contents are verified against the
   * address on import.
   */
  public boolean accepts(PathInfo info) {
    return !required || NarCheck.isContentAddressed(directory, info) || isSigned(info, 1);
  }

  /** Whether this many different trusted keys have signed the info. */
  public boolean isSigned(PathInfo info, int needed) {
    Set<Bytes> signers = new HashSet<>();
    for (String text : info.signatures()) {
      EncodedKey signature = EncodedKey.parse(text, SIGNATURE_SIZE);
      for (EncodedKey key : keys) {
        if (signature != null
            && key.name().equals(signature.name())
            && Ed25519.verify(
                key.bytes().unsafeArray(),
                signature.bytes().unsafeArray(),
                fingerprint(directory, info))
            && signers.add(key.bytes())
            && signers.size() >= needed) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Nothing but a signature can vouch for a realisation: any path could be claimed as an output.
   */
  public boolean accepts(Realisation realisation) {
    byte[] fingerprint = RealisationJson.fingerprint(realisation);
    return !required
        || realisation.signatures().stream()
            .map(text -> EncodedKey.parse(text, SIGNATURE_SIZE))
            .filter(Objects::nonNull)
            .anyMatch(
                signature ->
                    keys.stream()
                        .anyMatch(
                            key ->
                                key.name().equals(signature.name())
                                    && Ed25519.verify(
                                        key.bytes().unsafeArray(),
                                        signature.bytes().unsafeArray(),
                                        fingerprint)));
  }

  /** Throws unless the path is accepted. */
  public void require(PathInfo info) {
    if (!accepts(info)) {
      throw new StoreException(
          "cannot add path '%s' because it lacks a signature by a trusted key"
              .formatted(directory.print(info.path())));
    }
  }

  /** Throws unless the realisation is accepted. */
  public void require(Realisation realisation) {
    if (!accepts(realisation)) {
      throw new StoreException(
          "cannot register realisation '%s' because it lacks a signature by a trusted key"
              .formatted(realisation.path()));
    }
  }
}

package org.graupel.store.overlay.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.graupel.store.overlay.internal.Fixtures.NIX;
import static org.graupel.store.overlay.internal.Fixtures.as;
import static org.graupel.store.overlay.internal.Fixtures.output;
import static org.graupel.store.overlay.internal.Fixtures.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.LogStore;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.Store;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.overlay.Overlays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What follows from having two layers. */
class OverlayTest {
  private final Store lower = Stores.open("memory://");
  private final Store upper = Stores.open("memory://");
  private final Store overlay = Overlays.of(upper, lower);
  private final StorePath base = Stores.add(lower, text("base"));

  @AfterEach
  void closeStores() {
    overlay.close();
    lower.close();
  }

  @Test
  void aPathMayReferToBothLayersAndNothingIsCopiedUp() {
    StorePath own = Stores.add(overlay, text("own"));
    StoreObject top = text("top", base, own);
    overlay.add(List.of(text("base"), top));
    assertThat(Stores.pathInfo(overlay, top.path()).withRegistrationTime(null))
        .isEqualTo(top.info());
    assertThat(overlay.realPath(top.path())).hasContent("text of top");
    assertThat(upper.isValid(base)).isFalse();
    assertThat(lower.isValid(top.path())).isFalse();
    Stores.copyClosure(overlay, lower, List.of(top.path()));
    assertThat(Stores.pathInfo(lower, top.path()).withRegistrationTime(null)).isEqualTo(top.info());
  }

  @Test
  void theUpperStoreMayBeAnOverlayItself() {
    try (Store other = Stores.open("memory://");
        Store outer = Overlays.of(overlay, other)) {
      StorePath side = Stores.add(other, text("side"));
      for (StoreObject object : List.of(text("a", base, side), text("b", side), text("c", base))) {
        assertThat(Stores.pathInfo(outer, Stores.add(outer, object)).withRegistrationTime(null))
            .isEqualTo(object.info());
      }
    }
  }

  @Test
  void aSignatureThatLooksLikeANoteStaysASignature() {
    PathInfo plain = output("a", "").info();
    PathInfo signed = LowerReferences.with(plain, Set.of(), null, Set.of("graupel-overlay-1:AAAA"));
    Stores.add(overlay, new StoreObject(signed, output("a", "").nar()));
    assertThat(Stores.pathInfo(overlay, plain.path()).withRegistrationTime(null)).isEqualTo(signed);
  }

  @Test
  void aFalseContentAddressIsRefusedThoughItRefersBelow() {
    NarSource other = text("other").nar();
    Nar.Digest digest = Nar.digest(other);
    ContentAddress wrong =
        new ContentAddress(ContentAddress.Method.NAR, Hash.zero(HashAlgorithm.SHA256));
    StorePath self = NIX.contentPath("self", wrong, Set.of(base), true);
    PathInfo text = text("a", base).info();
    Map<PathInfo, String> forgeries =
        Map.of(
            PathInfo.of(text.path(), digest, Set.of(base))
                .withContentAddress(text.contentAddress()),
            "ca hash mismatch",
            PathInfo.of(text.path(), digest, Set.of(base)).withContentAddress(wrong),
            "ca path mismatch",
            PathInfo.of(NIX.contentPath("a", wrong, Set.of(base), false), digest, Set.of(base))
                .withContentAddress(wrong),
            "ca hash mismatch",
            PathInfo.of(self, digest, Set.of(base, self)).withContentAddress(wrong),
            "ca hash mismatch");
    forgeries.forEach(
        (info, phrase) ->
            assertThatThrownBy(() -> Stores.add(overlay, new StoreObject(info, other)))
                .hasMessageContaining(phrase));
  }

  @Test
  void aContentAddressMayCoverASelfReference() {
    Hash masked = Nar.digest(NarSource.ofContents(Bytes.copyOf(new byte[32]))).hash();
    ContentAddress address = new ContentAddress(ContentAddress.Method.NAR, masked);
    StorePath self = NIX.contentPath("self", address, Set.of(base), true);
    NarSource nar = NarSource.ofContents(Bytes.utf8(self.hashPart()));
    PathInfo info = PathInfo.of(self, Nar.digest(nar), Set.of(base, self));
    Stores.add(overlay, new StoreObject(info.withContentAddress(address), nar));
    assertThat(Stores.pathInfo(overlay, self).contentAddress()).isEqualTo(address);
  }

  @Test
  void aPathKeepsItsContentsWhenTheLowerStoreGainsItToo() {
    StorePath path = Stores.add(overlay, output("both", "above"));
    Stores.add(lower, output("both", "below"));
    assertThat(overlay.realPath(path)).hasContent("above");
    assertThat(Nar.digest(overlay.nar(path)).hash())
        .isEqualTo(Stores.pathInfo(overlay, path).narHash());
  }

  @Test
  void logsAreReadFromBothLayers() throws IOException {
    StorePath derivation = Fixtures.derivation(lower, "job", "");
    for (Store store : List.of(lower, overlay)) {
      try (OutputStream out = as(store, LogStore.class).writeLog(derivation)) {
        out.write(store.equals(lower) ? 'l' : 'u');
      }
      try (InputStream in = as(overlay, LogStore.class).readLog(derivation).orElseThrow()) {
        assertThat(in).hasContent(store.equals(lower) ? "l" : "u");
      }
    }
  }

  @Test
  void closingLeavesTheLowerStoreOpen() {
    overlay.close();
    assertThat(lower.isValid(base)).isTrue();
    assertThatThrownBy(() -> upper.isValid(base)).hasMessageContaining("closed");
  }

  @Test
  void badUrisAreExplained() {
    assertThatThrownBy(() -> Stores.open("overlay://")).hasMessageContaining("parameter 'lower'");
    assertThatThrownBy(() -> Stores.open("overlay://?lower=memory://&uper=/a"))
        .hasMessageContaining("unknown parameter 'uper'");
    assertThatThrownBy(() -> Stores.open("overlay:///a?lower=memory://"))
        .hasMessageContaining("nothing but parameters");
    assertThatThrownBy(() -> Stores.open("overlay://?lower=memory%3Fstore=/elsewhere"))
        .hasMessageContaining("cannot lay a store of '/nix/store' over one of '/elsewhere'");
    try (Store moved = Stores.open("overlay://?lower=memory://&store=/elsewhere");
        Store again = Stores.open(moved.uri())) {
      assertThat(again.directory()).hasToString("/elsewhere");
    }
  }
}

package org.graupel.store.local;

import org.jspecify.annotations.Nullable;

/** What the operations of one open store share. */
record Parts(
    Layout layout,
    Host host,
    PathDatabase database,
    Handles handles,
    @Nullable OverlayMount mount) {
  ObjectFolder openObjects() {
    return new ObjectFolder(layout, mount);
  }

  RootsFile openRoots() {
    return handles.track(new RootsFile(layout, host, handles));
  }

  ScratchFolder openScratch() {
    return ScratchFolder.open(layout, host, handles);
  }
}

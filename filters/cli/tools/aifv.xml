<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-aifv">
    <comment>aifv archive</comment>
    <generic-icon name="package-x-generic"/>
    <magic priority="60">
      <match type="big32" offset="0" value="0xe1e9e6f6"/>
    </magic>
    <glob pattern="*.aifv"/>
  </mime-type>
</mime-info>

%YAML 1.2
---
$id: http://devicetree.org/schemas/acme,pmic.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Acme power management chip

properties:
  compatible:
    const: acme,pmic

  reg:
    maxItems: 1

  label:
    $ref: /schemas/types.yaml#/definitions/string

  acme,ramp-steps:
    $ref: /schemas/types.yaml#/definitions/uint8-array
    description: The steps by which each rail rises, in units of 10 mV.

  acme,sleep-when-idle:
    type: boolean

required:
  - compatible
  - reg

additionalProperties: false

# yaml-language-server: $schema=../../mapping.schema.json
mappings:
  - from: Customer
    to: CustomerDto
    fields:
      name: { expr: "concat(firstName, lastName, ['s'])" }
      city: address.city

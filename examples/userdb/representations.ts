import { field, representation } from 'devil-rest'

export const Phone = representation('Phone', {
  kind: field.enum(['home', 'mobile', 'work'], { default: 'mobile' }),
  /** Digits, with spaces or dashes if you like, and a `+` before a country code. */
  number: field.string({ pattern: /^\+?[\d -]{3,20}$/, example: '+1 202 555 0143' }),
})

export const Address = representation('Address', {
  street: field.string({ maxLength: 100, required: false, example: '12 Analytical Row' }),
  city: field.string({ minLength: 1, maxLength: 60, example: 'London' }),
  /** Two capital letters, as in ISO 3166. */
  country: field.string({ pattern: /^[A-Z]{2}$/, required: false, example: 'GB' }),
})

/** Someone in the phone book. */
export const User = representation('User', {
  id: field.integer({ readOnly: true }),
  /** The full name, as it is shown in lists. */
  name: field.string({ minLength: 1, maxLength: 60, example: 'Ada Lovelace' }),
  email: field.email({ required: false, example: 'ada@example.com' }),
  /** The number to try first comes first. */
  phones: field.list(Phone, { maxItems: 5, default: () => [] }),
  address: field.object(Address, { required: false }),
  /** When the entry was made. */
  added: field.dateTime({ readOnly: true }),
})

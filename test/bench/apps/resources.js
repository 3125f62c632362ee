import { field, Reply, Resource, representation } from 'devil-rest'
import { create, users } from '../peers/data.js'

const User = representation('User', {
  id: field.integer({ readOnly: true }),
  name: field.string({ maxLength: 50 }),
  email: field.email(),
  role: field.enum(['admin', 'editor', 'reader']),
  age: field.integer({ min: 0, max: 150 }),
  active: field.boolean(),
  tags: field.list(field.string({ maxLength: 20 })),
  address: field.object({
    street: field.string({ maxLength: 100 }),
    city: field.string({ maxLength: 50 }),
    zip: field.string({ maxLength: 10 }),
  }),
})

class Hello extends Resource {
  representation = representation('Hello', { hello: field.string() })

  get() {
    return { hello: 'world' }
  }
}

class Users extends Resource {
  representation = User

  get() {
    return users
  }

  post(data) {
    return new Reply(create(data), { status: 201 })
  }
}

export class Person extends Resource {
  representation = User
  params = representation('Id', { id: field.integer() })

  get(request) {
    return users[request.params.id - 1]
  }
}

export const routes = { '/hello': new Hello(), '/users': new Users(), '/users/:id': new Person() }

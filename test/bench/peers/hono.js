import { serve } from '@hono/node-server'
import { Hono } from 'hono'
import { create, ready, users } from './data.js'
import { Hello, Id, NewUser, User, Users } from './schemas.js'

const app = new Hono()
app.get('/hello', (c) => c.json(Hello.parse({ hello: 'world' })))
app.get('/users', (c) => c.json(Users.parse(users)))
app.get('/users/:id', (c) => c.json(User.parse(users[Id.parse(c.req.param('id')) - 1])))
app.post('/users', async (c) => {
  const { data, error } = NewUser.safeParse(await c.req.json())
  return error ? c.json(error.issues, 400) : c.json(User.parse(create(data)), 201)
})
serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' }, ({ port }) => ready(port))
